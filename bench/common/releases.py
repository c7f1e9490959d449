"""Earlier releases, built from the project's history."""

import subprocess
import sys
from dataclasses import replace

from common.jobs import ROOT
from common.program import Efce
from common.setting import Setting

COMMITS = {"1.0": "b530a71", "1.1": "9f5697e"}


def build_release(setting: Setting, version: str) -> Efce:
    commit = COMMITS[version]
    folder = setting.programs / commit
    folder.mkdir(parents=True, exist_ok=True)
    git = subprocess.run(["git", "-C", str(ROOT), "archive", commit], capture_output=True)
    if git.returncode != 0:
        sys.exit(f"this row needs a clone that has {commit}:\n{git.stderr.decode()}")
    subprocess.run(["tar", "-x", "-C", str(folder)], input=git.stdout, check=True)
    for words in ["-S", ".", "-B", "build"], ["--build", "build", "-j", "2", "--target", "efce"]:
        subprocess.run(["cmake", *words], cwd=folder, stdout=subprocess.DEVNULL, check=True)
    return replace(setting.efce, path=folder / "build/efce")

"""Runs clang-tidy on the files that standard input lists, with a null byte after each name.

Usage: tidy.py joined|alone CLANG_TIDY [ARGUMENT...]

Most of clang-tidy's time goes to the same standard headers, so `joined` gives it the files of each
folder as one text. Where that text has a finding or does not compile, each of its files is read
alone. Only those readings count, and their messages name the true lines.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def folders_of(files: list[Path]) -> list[list[Path]]:
    folders = defaultdict(list)
    for file in files:
        text = file.read_text(encoding="utf-8")
        # A program has its own main(), and Highway includes a file of kernels in itself.
        is_apart = "int main(" in text or "HWY_TARGET_INCLUDE" in text
        folders[file.parts if is_apart else file.parent.parts[:2]].append(file)
    return sorted(folders.values(), key=len, reverse=True)


def join(files: list[Path]) -> str:
    """The text leaves out the includes of earlier files, which would count as duplicates."""
    lines: list[str] = []
    included: set[str] = set()
    for file in files:
        own = file.read_text(encoding="utf-8").splitlines()
        includes = [line for line in own if line.startswith("#include")]
        repeated = {line for line in includes if line in included and includes.count(line) == 1}
        lines += [line for line in own if line not in repeated]
        included.update(includes)
    return "\n".join(lines) + "\n"


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )


def pass_together(tidy: list[str], files: list[Path]) -> bool:
    """The joined text takes the place of the first file, and so has its compile command."""
    if len(files) == 1:
        return False
    with tempfile.TemporaryDirectory() as scratch:
        text, overlay = Path(scratch, "joined.cpp"), Path(scratch, "overlay.json")
        text.write_text(join(files), encoding="utf-8")
        root = {"type": "file", "name": str(files[0].resolve()), "external-contents": str(text)}
        overlay.write_text(json.dumps({"version": 0, "use-external-names": False, "roots": [root]}))
        return run(*tidy, f"--vfsoverlay={overlay}", files[0]).returncode == 0


def passes_alone(tidy: list[str], file: Path) -> bool:
    outcome = run(*tidy, file)
    if outcome.returncode != 0:
        print(f"{file}:\n{outcome.stdout}", flush=True)
    return outcome.returncode == 0


def main() -> None:
    if len(sys.argv) < 3 or sys.argv[1] not in ("joined", "alone"):
        sys.exit(__doc__)
    tidy = sys.argv[2:]
    files = [Path(name) for name in sys.stdin.read().split("\0") if name]
    folders = folders_of(files) if sys.argv[1] == "joined" else [[file] for file in files]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = pool.map(lambda folder: pass_together(tidy, folder), folders)
        left = [folder for folder, passed in zip(folders, verdicts, strict=True) if not passed]
        alone = [file for folder in left for file in folder]
        failures = list(pool.map(lambda file: passes_alone(tidy, file), alone)).count(False)
    print(f"clang-tidy read {len(files)} files, {len(alone)} of them alone, and {failures} failed.")
    if failures or not files:
        sys.exit(1)


if __name__ == "__main__":
    main()

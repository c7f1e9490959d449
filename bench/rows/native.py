"""The rows that the C++ benchmarks print."""

import subprocess
import sys

from common.setting import Setting


def call(setting: Setting, name: str, *words: str) -> None:
    program = setting.programs / name
    if not program.is_file():
        sys.exit(f"{program} is missing: build with -DEFCE_BENCH=ON")
    subprocess.run([str(program), *words], check=True)


def kernels(setting: Setting) -> None:
    """Scalar against vector kernels, and against memory bandwidth"""
    call(setting, "kernels")


def methods(setting: Setting) -> None:
    """Each solver alone, on subgames of rising size"""
    call(setting, "methods")


def joint_scaling(setting: Setting) -> None:
    """Simulated scaling of a joint run, from measured subgames and exchanges"""
    for depth in ("4", "5"):
        call(setting, "joint_scaling", setting.games.scaled_board, "3", depth, str(setting.sample))
        print(flush=True)


def schedule(setting: Setting) -> None:
    """Simulated scaling, from the measured times of the jittered subgames"""
    jittered = setting.finished_large[1]
    call(setting, "schedule", str(jittered.folder))

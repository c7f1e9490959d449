"""Loads the compiled module, and leaves the importing thread the processors that it had.

With OMP_PROC_BIND or OMP_PLACES set, OpenMP pins the thread that loads it to one place. Every
thread and process that the program starts afterwards would inherit that.
"""

import importlib
import os

_processors = os.sched_getaffinity(0)
importlib.import_module("efce._core")
if os.sched_getaffinity(0) != _processors:
    os.sched_setaffinity(0, _processors)

"""The source keeps to the architecture: who includes whom, and who prints."""

import re
import unittest

import harness
from harness import ROOT

MAY_INCLUDE = {
    "include": set(),
    "base": set(),
    "model": {"base"},
    "solvers": {"base", "model"},
    "io": {"base", "model"},
    "pipeline": {"base", "model", "solvers", "io"},
    # The types of model/ are what the pipeline answers in.
    "cli": {"base", "model", "io", "pipeline"},
    "python": {"base", "model", "io", "pipeline", "cli"},
}
LIBRARIES = {
    r"Clp|Coin": "solvers/simplex",
    r"hwy/|omp\.h": "solvers/parallel",
    r"yaml-cpp/": "io/job",
    r"hdf5|H5": "io/store",
    r"xxhash": "io/files",
    r"nlohmann/": "io/json",
    r"iconv": "io/text",
    r"mpi\.h": "pipeline/ranks",
    r"CLI/": "cli",
    r"nanobind/": "python/bindings",
}
PRINTING = r"\b(std::(cout|cerr|clog)|stdout|stderr|STD(OUT|ERR)_FILENO)\b|\b(printf|puts|perror)\("

SOURCES = {
    file.relative_to(ROOT).as_posix(): re.sub(r"//.*", "", file.read_text(encoding="utf-8"))
    for layer in MAY_INCLUDE
    for file in (ROOT / layer).rglob("*.[ch]pp")
}


def layer_of(name):
    return name.split("/")[0]


def own_includes(name):
    paths = re.findall(r'#include "(.+)"', SOURCES[name])
    return ["include/" + path if path.startswith("efce/") else path for path in paths]


class Layering(unittest.TestCase):
    def test_includes_go_one_way(self):
        self.assertEqual({layer_of(name) for name in SOURCES}, set(MAY_INCLUDE))
        for name in SOURCES:
            allowed = MAY_INCLUDE[layer_of(name)] | {layer_of(name), "include"}
            for included in own_includes(name):
                self.assertIn(layer_of(included), allowed, f"{name} includes {included}")

    def test_the_validator_sees_nothing_of_the_solvers(self):
        seen, waiting = set(), ["pipeline/aggregate/validator.cpp", "pipeline/aggregate/aggregate.cpp"]
        while waiting:
            name = waiting.pop()
            self.assertNotEqual(layer_of(name), "solvers", name)
            seen.add(name)
            waiting += set(own_includes(name)) - seen
        self.assertIn("model/plan/values.hpp", seen)

    def test_only_the_command_line_prints(self):
        for name, text in SOURCES.items():
            if layer_of(name) != "cli":
                found = re.search(rf'{PRINTING}|fmt::print\(\s*"', text)
                self.assertIsNone(found, name)

    def test_each_library_is_included_from_one_folder(self):
        for header, folder in LIBRARIES.items():
            users = [name for name in SOURCES if re.search(f"#include <({header})", SOURCES[name])]
            self.assertEqual({name.rpartition("/")[0] for name in users}, {folder}, header)


if __name__ == "__main__":
    harness.main()

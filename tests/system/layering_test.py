"""The source keeps to the architecture: who includes whom, and who prints."""

import ast
import collections
import graphlib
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
# Each folder of the pipeline may include those before it. "" stands for the pipeline's own files.
PIPELINE = ["threads", "ranks", "job", "store", "refine", "prepare", "aggregate", ""]
PIPELINE += ["play", "results", "sweep", "library"]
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


def pipeline_place(name):
    return PIPELINE.index(name.split("/")[1] if name.count("/") > 1 else "")


def files_with(pattern, layers):
    return {
        name
        for name, text in SOURCES.items()
        if layer_of(name) in layers and re.search(pattern, text)
    }


class Layering(unittest.TestCase):
    def test_includes_go_one_way(self):
        self.assertEqual({layer_of(name) for name in SOURCES}, set(MAY_INCLUDE))
        for name in SOURCES:
            allowed = MAY_INCLUDE[layer_of(name)] | {layer_of(name), "include"}
            for included in own_includes(name):
                self.assertIn(layer_of(included), allowed, f"{name} includes {included}")

    def test_the_pipelines_folders_include_one_way(self):
        for name in files_with("", {"pipeline"}):
            for included in own_includes(name):
                if layer_of(included) == "pipeline":
                    self.assertLessEqual(pipeline_place(included), pipeline_place(name), name)

    def test_the_python_modules_import_one_way(self):
        imports = {}
        for file in (ROOT / "python").rglob("*.py*"):
            if file.suffix not in (".py", ".pyi"):
                continue
            module = ".".join(file.relative_to(ROOT / "python").with_suffix("").parts)
            nodes = ast.walk(ast.parse(file.read_text(encoding="utf-8")))
            imports[module] = {
                name
                for node in nodes
                if isinstance(node, ast.ImportFrom)
                for alias in node.names
                for name in (node.module, f"{node.module}.{alias.name}")
            }
        self.assertIn("efce.errors", imports["efce.result"])
        graphlib.TopologicalSorter(imports).prepare()

    def test_few_files_ask_whether_a_run_is_joint(self):
        asking = files_with(
            r'(?<!subgames)\.joint\b|is_joint|\["joint"\]', {"io", "pipeline", "cli", "python"}
        )
        self.assertIn("pipeline/refine/refiner.cpp", asking)
        self.assertLessEqual(len(asking), 8, asking)

    def test_only_the_plan_space_chooses_by_chance(self):
        asking = files_with(r"\bhas_chance\b", {"solvers", "pipeline"})
        # The decomposer only asserts that it has no chance to deal with.
        self.assertEqual(asking, {"solvers/spaces/plan_space.cpp", "solvers/spaces/decomposer.cpp"})

    def test_the_layouts_blocks_are_not_known_above_the_solvers(self):
        blocks = r"layout\.pairs\b|\bRowFinder\b|\.block\("
        self.assertTrue(files_with(blocks, {"model"}))
        self.assertEqual(files_with(blocks, {"pipeline", "cli", "python"}), set())

    def test_no_folder_has_over_twelve_modules(self):
        files = [ROOT / name for name in SOURCES]
        files += [file for top in ("python", "bench") for file in (ROOT / top).rglob("*[!_].py")]
        modules = collections.Counter(folder for folder, _ in {(f.parent, f.stem) for f in files})
        folder, count = modules.most_common(1)[0]
        self.assertLessEqual(count, 12, folder)

    def test_the_validator_sees_nothing_of_the_solvers(self):
        seen, waiting = (
            set(),
            ["pipeline/aggregate/validator.cpp", "pipeline/aggregate/aggregate.cpp"],
        )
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

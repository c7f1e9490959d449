"""The code and the commands in the manual's pages on results and commands, run as printed."""

import ast
import os
import re
import shlex
import subprocess
import sys
import unittest

import harness
from harness import EFCE, FAULTS, JITTERED, ROOT, battleship, case, efg


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


class ReadingWithH5py(harness.Case):
    def read_result(self, pairs):
        (example,) = blocks("results.md", "python")
        words = ["{}:{},{}:{}".format(*pair) for pair in pairs]
        command = [sys.executable, self.write("read_result.py", example), "job", *words]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)

    def check_example(self, stride, **job):
        summary = self.refined(**job)
        plan = self.plan("job")
        pairs = list(plan)[::stride]
        result = self.read_result(pairs)
        self.assertEqual(result.returncode, 0, result.stderr)
        heading, *lines = result.stdout.splitlines()
        gain = summary["welfare"]["refined"] - summary["welfare"]["blueprint"]
        self.assertEqual(heading, f"{summary['subgames']['total']} subgames gain {gain:.6g}")
        answers = [ast.literal_eval(line) for line in lines]
        self.assertEqual([answer[0] for answer in answers], [plan[pair] for pair in pairs])
        for i in range(0, len(pairs), len(pairs) // 8):
            stored = self.json("query", "job", "--pair", "{}:{},{}:{}".format(*pairs[i]))
            names = tuple((s["infoset_name"], s["action_label"]) for s in stored["sequences"])
            self.assertEqual(answers[i], (stored["probability"], names))

    def test_a_game_from_a_file(self):
        self.check_example(1, **case("random_7"))

    def test_a_game_that_numbers_infosets_from_0(self):
        self.check_example(1, game=efg(FAULTS / "infoset_zero.efg"), subgames={"depth": 1})

    def test_a_built_in_game(self):
        self.check_example(7, game=battleship(3, 2), blueprint=JITTERED, subgames={"rounds": 1})

    def test_shards_of_several_subgames(self):
        game = {"name": "sheriff", "max_items": 1, "max_bribe": 11, "rounds": 3}
        solver = {"method": "regret", "max_iterations": 40}
        self.check_example(
            997, game=game, blueprint=JITTERED, subgames={"rounds": 2}, solver=solver
        )
        self.assertLess(len(list(self.folder.glob("job/shards/*"))), 576)

    def test_what_is_absent_is_an_error(self):
        self.refined(**case("signalling"))
        self.assertIn("no infoset 4", self.read_result([(4, 1, 0, 0)]).stderr)
        self.assertIn("ValueError", self.read_result([(1, 3, 0, 0)]).stderr)
        (self.folder / "job/shards/000001.h5").rename(self.folder / "job/shards/000000.h5")
        self.assertIn("not the shard that was validated", self.read_result([(0, 0, 1, 1)]).stderr)
        self.assertIn("FileNotFoundError", self.read_result([(0, 0, 2, 1)]).stderr)


class References(unittest.TestCase):
    def test_each_link_leads_to_a_file_and_a_heading(self):
        for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "bench/README.md"]:
            for link in re.findall(r"\]\((?!http)([^) ]+)\)", page.read_text(encoding="utf-8")):
                name, _, anchor = link.partition("#")
                target = page.parent / name if name else page
                self.assertTrue(target.exists(), f"{page}: {link}")
                if anchor:
                    headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                    slugs = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
                    self.assertIn(anchor, slugs, f"{page}: {link}")

    def test_each_identifier_is_where_the_table_of_symbols_says(self):
        page = (ROOT / "docs/mathematics.md").read_text(encoding="utf-8")
        rows = re.findall(r"^\| [^|]+ \| ([^|]+) \| `(\S+pp)` \|$", page, re.MULTILINE)
        self.assertGreater(len(rows), 10)
        for names, file in rows:
            source = (ROOT / file).read_text(encoding="utf-8")
            for name in re.findall(r"(?:`|::)(\w+)(?=`|::)", names):
                self.assertRegex(source, rf"\b{name}\b", file)


class Commands(harness.Case):
    def test_the_readme_shows_what_is_printed(self):
        (transcript,) = blocks("../README.md", "console")
        for step in transcript.split("$ build/efce ")[1:]:
            command, _, shown = step.partition("\n")
            printed = self.efce(*shlex.split(command)).stdout
            # Rounding errors differ from one processor to another.
            rounding = r"(?<![\d.])(\d(\.\d+)?e-1[2-9]|0)(?![\d.])"
            self.assertEqual(re.sub(rounding, "0", printed), re.sub(rounding, "0", shown))

    def test_each_command_shown_succeeds(self):
        (self.folder / "bin").mkdir()
        (self.folder / "bin/efce").symlink_to(EFCE)
        result = subprocess.run(
            ["sh", "-exc", "".join(blocks("commands.md", "sh"))],
            cwd=self.folder,
            env={**os.environ, "PATH": f"{self.folder / 'bin'}:{os.environ['PATH']}"},
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn('"event":"turn"', result.stdout.replace(" ", ""))

    def test_the_queries_in_the_help_suit_the_job_that_init_writes(self):
        self.efce("init")
        self.efce("run", "job.yaml", "--output", "job")
        text = self.efce("--help").stdout + self.efce("query", "--help").stdout
        queries = re.findall(r"^  efce query \S+ (.*)", text, re.MULTILINE)
        self.assertGreater(len(queries), 2)
        for query in queries:
            self.efce("query", "job", *shlex.split(query))

    def test_each_command_and_flag_is_described(self):
        page = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
        commands = re.findall(r"^  ([a-z][a-z-]+)  ", self.efce("--help").stdout, re.MULTILINE)
        self.assertLessEqual({"run", "check-game"}, set(commands))
        described = set(re.findall(r"--[a-z][a-z-]+", page))
        for command in commands:
            self.assertRegex(page, rf"\| `efce {command}[ `]")
            for flag in re.findall(r"--[a-z][a-z-]+", self.efce(command, "--help").stdout):
                self.assertIn(flag, described, command)


if __name__ == "__main__":
    harness.main()

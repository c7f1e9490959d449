"""The code and the commands in the README, the guide and the reference pages, run as printed."""

import ast
import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import unittest

import harness
from harness import EFCE, FAULTS, JITTERED, ROOT, battleship, case, efg, situation_text


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


class ReadingWithH5py(harness.Case):
    def read_result(self, situations):
        (example,) = blocks("results.md", "python")
        words = [situation_text(situation) for situation in situations]
        command = [sys.executable, self.write("read_result.py", example), "job", *words]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)

    def check_example(self, stride, **job):
        summary = self.refined(**job)
        plan = self.plan("job")
        situations = list(plan)[::stride]
        result = self.read_result(situations)
        self.assertEqual(result.returncode, 0, result.stderr)
        heading, *lines = result.stdout.splitlines()
        gain = summary["welfare"]["refined"] - summary["welfare"]["blueprint"]
        self.assertEqual(heading, f"{summary['subgames']['total']} subgames gain {gain:.6g}")
        answers = [ast.literal_eval(line) for line in lines]
        self.assertEqual(
            [answer[0] for answer in answers], [plan[situation] for situation in situations]
        )
        for i in range(0, len(situations), len(situations) // 8):
            stored = self.json("query", "job", "--pair", situation_text(situations[i]))
            names = tuple((s["infoset_name"], s["action_label"]) for s in stored["sequences"])
            self.assertEqual(answers[i], (stored["probability"], names))

    def test_a_game_from_a_file(self):
        self.check_example(1, **case("random_7"))

    def test_a_game_that_numbers_infosets_from_0(self):
        self.check_example(1, game=efg(FAULTS / "infoset_zero.efg"), subgames={"depth": 1})

    def test_a_built_in_game(self):
        self.check_example(7, game=battleship(3, 2), blueprint=JITTERED, subgames={"rounds": 1})

    def test_three_players(self):
        game = {"name": "goofspiel", "ranks": 3, "players": 3}
        self.check_example(101, game=game, blueprint=JITTERED, subgames={"rounds": 1})
        self.assertIn("has no entry", self.read_result([(1, 1, 1, 4, 1, 1)]).stderr)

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


def without_rounding_errors(text):
    """Rounding errors differ from one processor to another, so each is written as 0."""
    return re.sub(r"(?<![\d.])\d(\.\d+)?e-1[2-9](?![\d.])", "0", text)


class Reader(harness.Case):
    """Types what a page shows."""

    def setUp(self):
        super().setUp()
        (self.folder / "bin").mkdir()
        (self.folder / "bin/efce").symlink_to(EFCE)

    def shell(self, script):
        result = subprocess.run(
            ["sh", "-exc", script],
            cwd=self.folder,
            env={**os.environ, "PATH": f"{self.folder / 'bin'}:{os.environ['PATH']}"},
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def assert_transcript(self, transcript):
        """Each command prints what is shown below it, where `...` stands for any text."""
        before, *steps = re.split(r"^\$ ", transcript, flags=re.MULTILINE)
        self.assertEqual(before, "")
        for step in steps:
            command, _, shown = step.partition("\n")
            parsed = re.fullmatch(r"(?:mpirun -np (\d+) )?(?:build/)?efce (.*)", command)
            self.assertIsNotNone(parsed, command)
            # A build without MPI skips only the step that needs it.
            with self.subTest(command):
                printed = self.efce(*shlex.split(parsed[2]), ranks=parsed[1]).stdout
                texts = [without_rounding_errors(text) for text in (shown, printed)]
                matches = doctest.OutputChecker().check_output(*texts, doctest.ELLIPSIS)
                self.assertTrue(matches, f"The page shows\n{shown}but efce prints\n{printed}")


class Guide(Reader):
    """The guide's Python is run by tests/python/guide_test.py."""

    def setUp(self):
        super().setUp()
        self.page = (ROOT / "docs/guide.md").read_text(encoding="utf-8")
        self.files = dict(re.findall(r" as `(\S+)`:\n\n```\w+\n(.*?)^```", self.page, re.S | re.M))
        for name, text in self.files.items():
            self.write(name, text)
        scripts = blocks("guide.md", "sh")
        self.slurm_script = "".join(each for each in scripts if each.startswith("make"))
        self.local_script = "".join(each for each in scripts if not each.startswith("make"))

    def stand_in(self, program, script):
        self.write(f"bin/{program}", f"#!/bin/sh\n{script}\n").chmod(0o755)

    def test_no_block_goes_untested(self):
        typed = [blocks("guide.md", language) for language in ("console", "sh", "pycon")]
        self.assertEqual(self.page.count("```") // 2, len(self.files) + sum(map(len, typed)))

    def test_it_shows_what_is_printed(self):
        self.assert_transcript("".join(blocks("guide.md", "console")))
        self.shell("\n".join([*re.findall(r"`(efce [a-z]+ [^`]+)`", self.page), self.local_script]))
        for name in ("all.csv", "advice.csv", "plan.csv", "runs/hiring/report.html"):
            self.assertTrue((self.folder / name).exists(), name)

    def test_its_slurm_job_completes(self):
        """Stand-ins take the place of the build and the queue. tests/cluster has a real Slurm."""
        for name in ("Makefile.cluster", "CMakeLists.txt"):
            shutil.copy(ROOT / name, self.folder)
        shutil.copytree(ROOT / "jobs", self.folder / "jobs")
        self.stand_in("cmake", 'mkdir -p build-cluster && ln -sf "$PWD/bin/efce" build-cluster')
        self.stand_in("mpicxx", "true")
        self.stand_in("squeue", "true")
        self.stand_in(
            "sbatch", 'while [ "${1#--}" != "$1" ]; do shift; done; shift; "$@" >&2 && echo 1'
        )
        self.assertRegex(self.shell(self.slurm_script), r"State +complete")


class Commands(Reader):
    def test_the_readme_shows_what_is_printed(self):
        (transcript,) = blocks("../README.md", "console")
        self.assert_transcript(transcript)

    def test_each_command_shown_succeeds(self):
        printed = self.shell("".join(blocks("commands.md", "sh")))
        self.assertIn('"event":"turn"', printed.replace(" ", ""))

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

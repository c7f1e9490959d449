"""A program can tell how a call went without reading a word: terminations, kinds and events."""

import json
import shutil

import h5py

import harness
from harness import DATA, JITTERED, KUHN, battleship, read_csv

SHIPS = {"game": battleship(4, 3), "blueprint": JITTERED, "subgames": {"rounds": 1}}
JOINT = {**SHIPS, "subgames": {"rounds": 1, "joint": True}}


class Terminations(harness.Case):
    def assert_all_end(self, summary, termination, folder="job"):
        total = summary["subgames"]["total"]
        self.assertEqual(summary["subgames"]["terminations"], {termination: total})
        self.assertEqual(summary["optimal"], termination == "converged")
        self.efce("export", folder, "--subgames", "rows.csv")
        rows = read_csv(self.folder / "rows.csv")
        self.assertEqual([row["termination"] for row in rows], [termination] * total)
        self.assertEqual(self.json("query", folder, "--subgame", 0)["termination"], termination)

    def test_each_limit_is_stored_and_a_higher_one_ends_in_convergence(self):
        limits = {"iteration_limit": {"max_iterations": 3}, "time_limit": {"max_seconds": 1e-9}}
        for job in (SHIPS, JOINT):
            for termination, limit in limits.items():
                with self.subTest(termination, cut=job["subgames"]):
                    solver = {"method": "pdhg", "tolerance": 1e-7}
                    self.assert_all_end(self.refined(**job, solver=solver | limit), termination)
                    with h5py.File(self.folder / "job/result.h5") as result:
                        stored = set(result["subgames/termination"].asstr())
                    self.assertEqual(stored, {termination})
                    self.assert_all_end(self.json("aggregate", "job"), termination)
                    self.assert_all_end(self.json("run", self.job(**job)), "converged")

    def test_a_plan_without_an_objective_is_never_optimal(self):
        summary = self.refined(**SHIPS, solver={"objective": "none"})
        self.assertEqual(list(summary["subgames"]["terminations"]), ["converged"])
        self.assertFalse(summary["optimal"])

    def test_folders_of_earlier_releases_have_them_too(self):
        for name in ("format-1", "format-1-joint"):
            shutil.copytree(DATA / name, self.folder / name)
            (summary,) = self.json("compare", name)["runs"]
            self.assert_all_end(summary, "converged", name)


class Errors(harness.Case):
    def assert_fails(self, words, kind, code, **options):
        result = self.efce(*words, "--json", "--events", code=code, **options)
        answer = json.loads(result.stdout)
        self.assertEqual((answer["error_kind"], answer["exit_code"]), (kind, code))
        # A launcher adds words of its own to a failure.
        lines = [line for line in result.stderr.splitlines() if line[:1] == "{" or not options]
        errors = [event for event in map(json.loads, lines) if event["event"] == "error"]
        expected = {"message": answer["error"], "error_kind": kind, "exit_code": code}
        self.assertEqual(errors, [{"event": "error", **expected}])
        return answer

    def test_each_kind(self):
        job = self.job(**SHIPS)
        self.assert_fails(["run", job, "--no-such-flag"], "input", 2)
        self.assert_fails(["run", job, "--set", "solver.method=none"], "input", 2)
        self.assert_fails(["run", job, "--max-time", 0], "stopped", 3)
        self.assert_fails(["check", job, "--max-time", 0], "stopped", 3)
        self.efce("prepare", job)
        self.assert_fails(["aggregate", "job"], "incomplete", 3)
        self.efce("run", job)
        shutil.copytree(DATA / "format-1-chance", self.folder / "unpolished")
        tighter = ["--set", "safety.tolerance=1e-12"]
        self.assert_fails(["aggregate", "unpolished", *tighter], "unsafe", 1)
        self.write("job/shards/000000.h5", "no shard")
        self.assert_fails(["aggregate", "job"], "damaged", 1)
        short = ["--set", "solver={method: pdhg, max_iterations: 2}", "--fresh"]
        self.assert_fails(["solve", job, *short], "unfinished_solve", 3)
        self.assert_fails(["run", job, "--output", job / "below a file"], "system", 4)

    def test_a_kind_passes_between_ranks(self):
        job = self.job(**SHIPS, solver={"method": "pdhg", "max_iterations": 2})
        self.assert_fails(["solve", job], "unfinished_solve", 3, ranks=2)
        self.assert_fails(["run", job, "--fresh", "--max-time", 0], "stopped", 3, ranks=2)

    def test_a_sweep_keeps_the_kind_of_each_run(self):
        sweep = {"solver.max_iterations": [2, -1, 100_000]}
        job = self.job(game=KUHN, solver={"method": "pdhg"}, sweep=sweep)
        kinds = ["unfinished_solve", "input", None]
        answer = self.assert_fails(["solve", job], "runs_failed", 2)
        self.assertEqual([run.get("error_kind") for run in answer["runs"]], kinds)
        self.assertEqual(self.json("status", "job")["runs"][1]["error_kind"], "input")


class Events(harness.Case):
    def events(self, *words, **options):
        lines = self.efce(*words, "--events", **options).stderr.splitlines()
        return [json.loads(line) for line in lines]

    def test_every_stage_is_seen_to_end_on_one_rank_and_on_two(self):
        for ranks in (None, 2):
            events = self.events("run", self.job(**SHIPS), "--fresh", ranks=ranks)
            progress = [event for event in events if event["event"] == "progress"]
            ended = [each["stage"] for each in progress if each["done"] == each["total"]]
            stages = ["cutting", "measuring", "checking shards", "refining", "validating"]
            self.assertEqual(list(dict.fromkeys(ended)), stages)
            self.assertEqual((progress[-1]["done"], progress[-1]["fraction"]), (16, 1))

    def test_a_joint_solver_has_no_subgame(self):
        solver = {"tolerance": 1e-12, "max_seconds": 1}
        job = self.job(**JOINT | {"game": battleship(5, 3)}, solver=solver)
        reports = [event["solver"] for event in self.events("run", job) if event.get("solver")]
        self.assertEqual({report["subgame"] for report in reports}, {None})
        self.assertEqual(set(reports[0]), {"subgame", "iterations", "gap", "violation"})

    def test_quiet_leaves_the_warnings_of_a_sweep(self):
        job = self.job(game=KUHN, sweep={"subgames.depth": [0, 50]})
        runs = [event for event in self.events("run", job) if event["event"] == "run"]
        self.assertEqual([(run["number"], run["total"]) for run in runs], [(1, 2), (2, 2)])
        (warning,) = self.events("run", job, "--quiet")
        self.assertEqual(warning["event"], "warning")
        self.assertIn("leaves no subgames", warning["message"])


if __name__ == "__main__":
    harness.main()

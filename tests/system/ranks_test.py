"""Under a real mpirun: the same bits on any ranks and threads, and one message for bad input."""

import subprocess

import h5py

import harness
from harness import GOOFSPIEL, GOOFSPIEL_OF_THREE, JITTERED, KUHN, KUHN_OF_THREE, battleship, efg

HEADER = 'EFG 2 R "bad" { "1" "2" }\n""\n'
LEAVES = 't "" 1 "" { 1, 2 }\nt "" 2 "" { 2, 1 }\n'
SECOND_MOVE = 'p "" 1 2 "" { "c" "d" } 0\n' + LEAVES
BAD_GAMES = {
    "not 1": HEADER + 'c "" 1 "" { "a" 1/2 "b" 1/3 } 0\n' + LEAVES,
    "13 players": 'EFG 2 R "bad" {' + 13 * ' "a"' + " }\n",
    "perfect recall": HEADER + 'p "" 1 1 "" { "a" "b" } 0\n' + 2 * SECOND_MOVE,
}


class Ranks(harness.Case):
    def check_same_bits(self, method, game, cut, subgames, **safety):
        job = self.job(
            game=game,
            blueprint=JITTERED,
            subgames=cut,
            safety=safety,
            solver={"method": method, "tolerance": 1e-3},
        )
        outcomes = {}
        for ranks, threads in [(1, 1), (1, 2), (2, 1), (2, 2), (3, 1), (3, 2)]:
            summary = self.json("run", job, "--fresh", "--threads", threads, ranks=ranks)
            self.assert_converged_and_fully_safe(summary)
            tables = []
            for file in sorted(self.folder.glob("job/shards/*.h5")):
                with h5py.File(file) as shard:
                    tables.append(shard["probability"][:].tobytes())
            self.assertEqual(len(tables), subgames)
            with h5py.File(self.folder / "job/result.h5") as result:
                self.assertEqual(set(result["subgames/rank"]), set(range(ranks)))
            outcomes[ranks, threads] = summary, tables
        for shape, (summary, tables) in outcomes.items():
            self.assertTrue(tables == outcomes[1, 1][1], f"the tables differ at {shape}")
            self.assertEqual(summary, outcomes[1, 1][0])

    def test_regret_gives_the_same_bits(self):
        self.check_same_bits("regret", battleship(4, 3), {"rounds": 1}, 16)

    def test_auto_gives_the_same_bits(self):
        self.check_same_bits("auto", battleship(4, 3), {"rounds": 1}, 16)

    def test_public_chance_gives_the_same_bits(self):
        self.check_same_bits("auto", {**GOOFSPIEL, "ranks": 4}, {"rounds": 1}, 72)

    def test_private_chance_gives_the_same_bits(self):
        self.check_same_bits("regret", {**KUHN, "cards": 6}, {"depth": 3}, 7)

    def test_three_players_give_the_same_bits(self):
        self.check_same_bits("auto", GOOFSPIEL_OF_THREE, {"rounds": 1}, 24)
        self.check_same_bits("auto", KUHN_OF_THREE, {"depth": 5}, 10)

    def test_an_informed_mediator_with_commitment_and_floors_gives_the_same_bits(self):
        safety = {"mediator": "informed", "committed": [2], "floors": "blueprint"}
        self.check_same_bits("auto", KUHN_OF_THREE, {"depth": 5}, 10, **safety)

    def assert_refused_once(self, job, cause):
        for ranks in [None, 3]:
            result = self.assert_refused(["run", job], cause, ranks=ranks)
            self.assertEqual(result.stderr.count(", line "), 1, result.stderr)
            self.assertFalse((self.folder / "job").exists())

    def test_a_bad_job_is_refused_once(self):
        job = self.job(game=battleship(3, 2), subgames={"rounds": 1}, solver={"method": "magic"})
        self.assert_refused_once(job, r"job.yaml, line 3: .*auto, lp, regret")

    def test_a_game_out_of_scope_is_refused_once(self):
        for cause, text in BAD_GAMES.items():
            with self.subTest(cause=cause):
                job = self.job(game=efg(self.write("bad.efg", text)), subgames={"depth": 1})
                self.assert_refused_once(job, cause)


class OneLaunchedProcess(harness.Case):
    def test_it_may_run_one_command_after_another(self):
        job = self.job(game={"name": "kuhn"})
        *launcher, program = harness.command_line([], ranks=1)
        script = '"$0" solve "$1" --fresh && "$0" solve "$1" --fresh'
        done = subprocess.run(
            [*launcher, "sh", "-c", script, program, job],
            cwd=self.folder,
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(
            (done.returncode, done.stdout.count("an equilibrium")), (0, 2), done.stderr
        )


if __name__ == "__main__":
    harness.main()

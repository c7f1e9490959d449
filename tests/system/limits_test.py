"""Input past a limit is refused within caps on memory and processor time, and depth is no limit."""

import harness
from harness import battleship, caps, efg

HEADER = 'EFG 2 R "deep" { "1" "2" }\n""\n'

FULL_DIAGRAM = {"diagram": "full"}


def centipede(moves, mover):
    """Work grows with the square of the choices on a path, so only each tenth move is one."""
    lines = [HEADER]
    for i in range(moves):
        node = f'p "" {mover(i)} {i + 1} ""'
        if i % 10 == 9:
            lines.append(f'{node} {{ "stop" "go" }} 0\nt "" {i + 1} "" {{ {i % 7}, {i % 3} }}\n')
        else:
            lines.append(f'{node} {{ "go" }} 0\n')
    return "".join(lines) + f't "" {moves + 1} "" {{ 9, 9 }}\n'


class Refusals(harness.Case):
    def assert_past_limit(self, job, cause, *flags):
        self.assert_refused(["run", job, *flags], cause, **caps(memory=1 << 30, seconds=10))
        self.assertFalse((self.folder / "job").exists())

    def sparse_file(self, name, size):
        with open(self.folder / name, "wb") as file:
            file.truncate(size)
        return name

    def test_files_that_are_too_large(self):
        cut = {"depth": 1}
        self.assert_past_limit(self.sparse_file("big.yaml", 2 << 20), "limit")
        game = efg(self.sparse_file("big.efg", 5 << 30))
        self.assert_past_limit(self.job(game=game, subgames=cut), "limit")
        for kind in ["behaviour", "plan"]:
            blueprint = {"kind": kind, "path": self.sparse_file("big.csv", 9 << 30)}
            job = self.job(game=battleship(3, 2), subgames=cut, blueprint=blueprint)
            self.assert_past_limit(job, "limit")

    def test_aliases_that_multiply(self):
        lines = ["a0: &a0 [x, x, x, x, x, x, x, x, x]"]
        lines += [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]" for i in range(1, 30)]
        self.assert_past_limit(self.write("job.yaml", "\n".join(lines)), "1,?000")

    def test_nesting_without_end(self):
        self.assert_past_limit(self.write("job.yaml", "game: " + "[" * 500_000), "job.yaml")

    def test_a_game_that_is_too_deep(self):
        game = efg(self.write("deep.efg", centipede(20_001, lambda i: 1 + i % 2)))
        self.assert_past_limit(self.job(game=game, subgames={"depth": 1}), "20,?000")

    def test_a_built_in_game_that_is_too_large(self):
        sheriff = {"name": "sheriff", "max_items": 1000, "max_bribe": 1000, "rounds": 30}
        for game in [battleship(8, 64, height=8), battleship(5, 9, height=5), sheriff]:
            self.assert_past_limit(self.job(game=game, subgames={"rounds": 1}), "leaves")

    def test_a_game_of_many_players_that_is_too_large(self):
        for game in [
            {"name": "kuhn", "cards": 13, "players": 12},
            {"name": "kuhn", "cards": 500, "players": 3},
            {"name": "goofspiel", "ranks": 5, "players": 6},
        ]:
            self.assert_past_limit(self.job(game=game), "leaves")

    def test_a_subgame_that_is_too_large_for_the_memory(self):
        job = self.job(game=battleship(5, 3), subgames={"depth": 0})
        self.assert_past_limit(job, "subgame 0 .* cut deeper", "--max-memory", "40M")

    def test_a_diagram_that_is_too_large(self):
        for cards, depth in [(30, 0), (30, 3), (15, 0)]:
            game = {"name": "kuhn", "cards": cards}
            job = self.job(game=game, subgames={"depth": depth}, solver=FULL_DIAGRAM)
            self.assert_past_limit(job, "a full diagram of over .* flows.* private types")
            self.assert_past_limit(job, "a full diagram of over", "--dry-run")

    def test_a_diagram_that_is_too_large_for_the_memory(self):
        job = self.job(game={"name": "kuhn", "cards": 9}, subgames={"depth": 0})
        self.assert_past_limit(job, "diagram .* more memory", "--max-memory", "40M")

    def test_a_trunk_that_is_too_large_for_the_memory(self):
        job = self.job(game=battleship(6, 3), subgames={"depth": 99})
        forecast = self.json("run", job, "--dry-run")
        entries, least = forecast["subgames"]["trunk_entries"], forecast["memory"]["least_bytes"]
        # Writing the result takes the table, the file in memory and the file's image.
        self.assertGreater(least, 3 * 8 * entries)
        limit = f"{least // 1024 - 1}K"
        self.assert_past_limit(job, "the trunk .* cut less deep", "--max-memory", limit)


class Stops(harness.Case):
    """Each job would go on for far longer than its cap if the phase took no notice of the limit."""

    def assert_stops(self, words, phase):
        words = [*words, "--max-time", "0:01"]
        self.assert_refused(words, f"stopped while {phase}", code=3, **caps(seconds=6))

    def test_while_cutting(self):
        job = self.job(game={"name": "goofspiel", "ranks": 6}, subgames={"depth": 0})
        self.assert_stops(["run", job], "cutting")
        self.assert_stops(["check", job, "--set", "subgames.depth=12"], "cutting")
        self.assertFalse((self.folder / "job").exists())

    def test_while_counting_flows(self):
        job = self.job(game={"name": "kuhn", "cards": 12}, solver=FULL_DIAGRAM)
        self.assert_stops(["solve", job], "measuring")


class Depth(harness.Case):
    def test_five_thousand_moves_need_little_stack(self):
        # Threads take the size of their stacks from the same limit.
        small = caps(stack=(1024 if harness.has_address_sanitizer() else 256) << 10)
        game = efg(self.write("deep.efg", centipede(5000, lambda i: 2 if i % 1000 == 999 else 1)))
        solver = {"method": "regret", "max_iterations": 2}
        for depth in [2, 4990]:
            job = self.job(game=game, subgames={"depth": depth}, solver=solver)
            summary = self.json("run", job, "--fresh", **small)
            self.assertTrue(summary["fully_safe"])
            self.assertEqual(summary["game"]["leaves"], 501)
            answer = self.json("query", "job", "--history", "go " * 5000, **small)
            self.assertEqual(answer["payoffs"], [9, 9])
        exports = ["--game", "copy.efg", "--behaviour", "b.csv", "--plan", "p.csv"]
        self.efce("export", "job", *exports, **small)
        plan = harness.read_plan(self.folder / "p.csv")
        self.assertEqual(len(plan), summary["game"]["plan_entries"])
        self.efce("play", "job", "--games", 10, "--deviator", 2, **small)
        self.efce("report", "job", **small)


if __name__ == "__main__":
    harness.main()

"""`efce cuts`, `subgames.max_entries` and the cut of a job that names none."""

import harness
from harness import JITTERED, KUHN, SHERIFF, battleship, caps, case, efg, take_or_pass


class Cuts(harness.Case):
    def depth_for(self, subgames):
        summary = self.json("run", "job.yaml", "--fresh", "--set", f"subgames={subgames}")
        return summary["job"]["subgames"]["depth"]

    def test_each_row_is_that_depths_dry_run_down_to_the_last_subgame(self):
        job = self.job(game=battleship(3, 2))
        rows = self.json("cuts", job)["cuts"]
        self.assertEqual([row["depth"] for row in rows], list(range(6)))
        for row in rows:
            forecast = self.json("run", job, "--dry-run", "--set", f"subgames.depth={row['depth']}")
            self.assertEqual(
                row, {"depth": row["depth"]} | {k: forecast[k] for k in ("subgames", "memory")}
            )
        self.assertRegex(self.efce("cuts", job).stdout, r"\n +4 +9 +\d+ +\d+ +[\d.]+ MB\n")
        self.assertEqual([file.name for file in self.folder.iterdir()], ["job.yaml"])

    def test_max_entries_gives_the_shallowest_cut_that_is_small_enough(self):
        for game in [battleship(3, 2), SHERIFF, KUHN, case("tangled_1144", harness.WIDER)["game"]]:
            rows = self.json("cuts", self.job(game=game))["cuts"]
            sizes = [max(row["subgames"]["largest"], row["subgames"]["most_flows"]) for row in rows]
            for most in {size - less for size in sizes[::2] for less in (0, 1)}:
                with self.subTest(game=game, most=most):
                    expected = next((d for d, n in enumerate(sizes) if n <= most), len(sizes))
                    self.assertEqual(self.depth_for(f"{{max_entries: {most}}}"), expected)

    def test_a_job_without_a_cut_is_cut_for_five_million_entries(self):
        self.job(game=battleship(3, 2))
        self.assertEqual(self.depth_for("null"), 0)
        self.assertEqual(self.json("run", "job.yaml")["subgames"]["refined_now"], 0)
        self.assertEqual(self.efce("status", "job.yaml").stderr, "")

    def test_the_default_cut_is_the_shallowest_that_fits_the_memory(self):
        job = self.job(game=battleship(5, 3), blueprint=JITTERED, solver={"max_iterations": 1})
        rows = self.json("cuts", job)["cuts"]
        expected = next(row["depth"] for row in rows if row["memory"]["least_bytes"] < 40 << 20)
        self.assertGreater(expected, 0)
        self.assertIn(f"cut at depth {expected}", self.efce("run", job, "--max-memory=40M").stderr)
        again = self.json("run", job, "--max-memory", "4G")
        self.assertEqual(again["job"]["subgames"]["depth"], expected)
        self.assertEqual(again["subgames"]["refined_now"], 0)
        self.assert_refused(["run", job, "--fresh", "--max-memory", "1M"], "a rank may use 1.05 MB")

    def test_the_default_cut_does_not_depend_on_the_diagram(self):
        job = self.job(game={"name": "kuhn", "cards": 40}, solver={"diagram": "full"})
        self.assert_refused(["run", job], "subgame 0 needs a full diagram .* private types")
        self.assertFalse((self.folder / "job").exists())
        self.assertFalse(self.json("check", job)["equilibrium"])

    def test_a_long_line_is_not_cut_at_every_depth(self):
        job = self.job(game=efg(self.write("line.efg", take_or_pass(1200))))

        def largest(cut):
            words = ["run", job, "--dry-run", "--set", f"subgames.{cut}"]
            return self.json(*words, **caps(seconds=15))["subgames"]["largest"]

        # The trunk at an even depth d has (d + 1)^2 of the 1201^2 entries.
        self.assertEqual(largest(f"max_entries={1201**2 - 1101**2}"), 1201**2 - 1101**2)
        rows = self.json("cuts", job, **caps(seconds=30))["cuts"]
        self.assertEqual([row["depth"] for row in rows[:17]], list(range(17)))
        self.assertLess(len(rows), 40)
        self.assertEqual(rows[-1]["subgames"]["largest"], largest(f"depth={rows[-1]['depth']}"))

    def test_a_wide_draw_takes_no_more_time_than_its_subgames(self):
        count = 100_000
        outcomes = " ".join(f'"{i}" 1/{count}' for i in range(count))
        choices = (f'p "" 1 {i + 1} "" {{"" ""}} 0 t "" 1 "" {{1 0}} t "" 0' for i in range(count))
        text = f'EFG 2 R "" {{"1" "2"}} c "" 1 "" {{{outcomes}}} 0\n' + "\n".join(choices)
        job = self.job(game=efg(self.write("wide.efg", text)), subgames={"depth": 1})
        summary = self.json("check", job, **caps(seconds=15))
        self.assertAlmostEqual(summary["exploitability"]["blueprint"][0], 0.5)

    def test_one_way_to_cut_replaces_another_and_leaves_the_rest(self):
        job = self.job(game=battleship(3, 2), subgames={"rounds": 1, "joint": True})
        summary = self.json("run", job, "--set", "subgames.max_entries=400")
        self.assertEqual(summary["job"]["subgames"], {"depth": 3, "joint": True})
        both = self.job(game=battleship(3, 2), subgames={"depth": 1, "max_entries": 5})
        self.assert_refused(["run", both], "only one of rounds, depth and max_entries")


if __name__ == "__main__":
    harness.main()

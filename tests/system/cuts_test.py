"""`efce cuts`, `subgames.max_entries` and the cut of a job that names none."""

import harness
from harness import KUHN, SHERIFF, battleship, case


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

    def test_one_way_to_cut_replaces_another_and_leaves_the_rest(self):
        job = self.job(game=battleship(3, 2), subgames={"rounds": 1, "joint": True})
        summary = self.json("run", job, "--set", "subgames.max_entries=400")
        self.assertEqual(summary["job"]["subgames"], {"depth": 3, "joint": True})
        both = self.job(game=battleship(3, 2), subgames={"depth": 1, "max_entries": 5})
        self.assert_refused(["run", both], "only one of rounds, depth and max_entries")


if __name__ == "__main__":
    harness.main()

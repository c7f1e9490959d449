"""Run folders of each format version stay readable, and their jobs keep their fingerprints.

A failure here means that users' folders would be refused or misread. Mend the program, or raise the
format version and keep reading this one; never regenerate the folder or the values.
"""

import json
import shutil

import harness
from harness import DATA, JITTERED, battleship, case

SHIPS = {"game": battleship(2, 1), "subgames": {"rounds": 1}}
ENTRY = 0.13955920395898577
FINGERPRINTS = {
    "uniform": "aee2af33c3e6f907",
    "jittered": "ac9c366e8581abcb",
    "behaviour": "422859b6ba832b29",
    "plan": "329fe5f6a50f14ca",
    "run": "4c4972ed57520bb3",
}
JITTER = {
    (1, 1, 0, 0): 0.39397240210063567,
    (0, 0, 1, 2): 0.48124852984194233,
    (2, 1, 1, 1): 0.10516306175767202,
    (3, 2, 0, 0): 0.4208795167587828,
}


class StoredFolder(harness.Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(DATA / "format-1", self.folder / "job")
        self.summary = json.loads((self.folder / "job/summary.json").read_text())

    def shards(self):
        return {file.name: file.read_bytes() for file in self.folder.glob("job/shards/*")}

    def test_it_answers_every_reader(self):
        self.assertEqual(self.json("status", "job")["state"], "complete")
        plan = self.plan("job")
        self.assertEqual(len(plan), 35)
        entry = self.json("query", "job", "--pair", "2:1,1:1")
        self.assertEqual(entry["probability"], ENTRY)
        self.assertEqual(plan[2, 1, 1, 1], ENTRY)
        self.assertEqual([each["action_label"] for each in entry["sequences"]], ["X", "l"])
        self.assertEqual(self.json("query", "job", "--history", "G X l")["payoffs"], [4, 10])
        self.assertTrue(self.json("query", "job", "--subgame", 1)["converged"])
        self.assertEqual(len(self.json("query", "job", "--worst", 99)["triggers"]), 10)
        played = self.json("play", "job", "--games", 10_000)
        margin = 4.5 * sum(played["standard_errors"])
        self.assertAlmostEqual(sum(played["mean_payoffs"]), 8.121496123, delta=margin)
        self.efce("report", "job")
        self.assertIn("fully safe", (self.folder / "job/report.html").read_text().lower())

    def test_it_validates_and_runs_without_refining(self):
        shards = self.shards()
        original = self.job(**case("signalling_jittered"))
        for words in [["aggregate", "job"], ["run", original]]:
            summary = self.json(*words)
            self.assert_converged_and_fully_safe(summary)
            self.assertEqual(summary["subgames"]["refined_now"], 0)
            for key, welfare in self.summary["welfare"].items():
                self.assertAlmostEqual(summary["welfare"][key], welfare, 12)
        self.assertTrue(self.shards() == shards)

    def test_the_defaults_of_later_keys_leave_it_its_job_and_its_verdict(self):
        stored = (self.folder / "job/job.yaml").read_text()
        defaults = {"safety": {"concept": "efce"}, "solver": {"weights": [1, 1]}}
        job = self.job(**case("signalling_jittered"), **defaults)
        self.efce("prepare", job)
        self.assertEqual((self.folder / "job/job.yaml").read_text(), stored)
        self.assertEqual(self.json("status", "job")["state"], "complete")
        self.efce("export", "job", "--strategy", "strategy.csv")
        summary = self.json("run", job)
        self.assertEqual(summary["subgames"]["refined_now"], 0)
        self.assertAlmostEqual(sum(summary["payoffs"]["refined"]), 8.121496123, 8)

    def test_its_bounds_serve_to_refine_a_lost_shard(self):
        (self.folder / "job/shards/000000.h5").unlink()
        self.assertEqual(self.json("refine", "job")["subgames"]["refined_now"], 1)
        summary = self.json("aggregate", "job")
        margin = 1e-4 * summary["game"]["payoff_range"]
        self.assertAlmostEqual(summary["welfare"]["refined"], 8.121496123, delta=margin)

    def test_a_changed_byte_fails_and_a_later_version_is_refused(self):
        shard = bytearray(self.shards()["000001.h5"])
        shard[-1] ^= 1
        (self.folder / "job/shards/000001.h5").write_bytes(shard)
        self.assert_refused(["query", "job", "--subgame", 1], "000001.h5 is damaged", code=1)
        self.assert_refused(["aggregate", "job"], "000001.h5 is damaged", code=1)
        self.write("job/run.json", '{"format_version": 1000, "fingerprint": ""}')
        self.assert_refused(["status", "job"], "needs a later efce")


class StoredJointFolder(harness.Case):
    def test_it_is_read_and_validated_without_refining(self):
        shutil.copytree(DATA / "format-1-joint", self.folder / "job")
        self.assertEqual(self.plan("job")[1, 1, 1, 2], 0.11018065614440833)
        self.efce("report", "job")
        cut = {"depth": 3, "joint": True}
        summary = self.json(
            "run", self.job(game=battleship(3, 2), blueprint=JITTERED, subgames=cut)
        )
        self.assert_converged_and_fully_safe(summary)
        self.assertEqual(summary["subgames"]["refined_now"], 0)
        self.assertAlmostEqual(summary["welfare"]["refined"], -0.6741562168568309, 12)


class StoredFolderWithChance(harness.Case):
    def test_its_job_goes_on_under_the_cut_that_efce_1_1_chose(self):
        shutil.copytree(DATA / "format-1-chance", self.folder / "job")
        self.assertEqual(len(self.plan("job")), 205)
        game = harness.efg(harness.FAULTS / "signalling_20.efg")
        summary = self.json("run", self.job(game=game))
        self.assertTrue(summary["complete"] and summary["fully_safe"])
        self.assertEqual(summary["subgames"]["refined_now"], 2)
        self.assertEqual(summary["job"]["subgames"]["depth"], 2)
        self.assertEqual(self.json("run", "job.yaml", "--fresh")["job"]["subgames"]["depth"], 0)


class StoredFolderOfThreePlayers(harness.Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(DATA / "format-2", self.folder / "job")
        self.welfare = json.loads((self.folder / "job/summary.json").read_text())["welfare"]

    def test_it_answers_every_reader(self):
        self.assertEqual(
            json.loads((self.folder / "job/run.json").read_text())["format_version"], 2
        )
        plan = self.plan("job")
        self.assertEqual(len(plan), 655)
        self.assertEqual(plan[3, 1, 1, 1, 2, 1], 0.2012087471797787)
        self.assertEqual(
            self.json("query", "job", "--pair", "3:1,1:1,2:1")["probability"],
            plan[3, 1, 1, 1, 2, 1],
        )
        played = self.json("play", "job", "--games", 10_000)
        margin = 4.5 * sum(played["standard_errors"])
        self.assertAlmostEqual(sum(played["mean_payoffs"]), self.welfare["refined"], delta=margin)
        self.efce("report", "job")

    def test_it_validates_and_refines_only_a_lost_shard(self):
        self.assertAlmostEqual(
            self.json("aggregate", "job")["welfare"]["refined"], self.welfare["refined"], 12
        )
        (self.folder / "job/shards/000000.h5").unlink()
        game = {**harness.KUHN_OF_THREE, "cards": 3}
        summary = self.json("run", self.job(game=game, blueprint=JITTERED, subgames={"depth": 4}))
        self.assert_converged_and_fully_safe(summary)
        self.assertEqual(summary["subgames"]["refined_now"], 1)
        self.assertAlmostEqual(summary["welfare"]["refined"], self.welfare["refined"], 3)


class Fingerprints(harness.Case):
    def test_each_kind_of_blueprint(self):
        # Nothing lies below this cut, so the earlier run owes nothing to a solver.
        self.refined("earlier", game=SHIPS["game"], subgames={"depth": 9})
        self.efce("export", "earlier", "--plan", "plan.csv", "--behaviour", "behaviour.csv")
        found = {}
        for blueprint in [
            {"kind": "uniform"},
            JITTERED,
            {"kind": "behaviour", "path": "behaviour.csv"},
            {"kind": "plan", "path": "plan.csv"},
            {"kind": "run", "path": "earlier"},
        ]:
            self.efce("prepare", self.job(**SHIPS, blueprint=blueprint), "--fresh")
            identity = json.loads((self.folder / "job/run.json").read_text())
            found[blueprint["kind"]] = identity["fingerprint"]
        self.assertEqual(found, FINGERPRINTS)

    def test_a_seed_stands_for_the_same_jitter(self):
        plan = self.plan(self.job(**SHIPS, blueprint=JITTERED), "--blueprint")
        for pair, probability in JITTER.items():
            self.assertAlmostEqual(plan[pair], probability, 14)


if __name__ == "__main__":
    harness.main()

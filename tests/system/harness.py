"""What the system tests share: a scratch folder, the program, and games to give it."""

import csv
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
REFERENCE = DATA / "reference"
FAULTS = DATA / "faults"
CASES = REFERENCE / "cases"
WIDER = REFERENCE / "wider"
MANY = REFERENCE / "many"
PUBLIC = Path(os.environ.get("EFCE_PUBLIC_GAMES") or ROOT.parent / "shared/public-efg").resolve()
EFCE = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else None

STAGED = {"run", "prepare", "refine", "aggregate", "solve", "check", "cuts"}
THREADED = STAGED | {"query", "export", "play"}
SHERIFF = {"name": "sheriff", "max_items": 10, "max_bribe": 2, "rounds": 2}
GOOFSPIEL = {"name": "goofspiel", "ranks": 3}
KUHN = {"name": "kuhn", "cards": 4, "rake": 0.1}
KUHN_OF_THREE = {**KUHN, "players": 3}
GOOFSPIEL_OF_THREE = {**GOOFSPIEL, "players": 3}
JITTERED = {"kind": "jittered", "width": 0.5, "seed": 1}
CHICKEN = """EFG 2 R "Chicken" { "1" "2" } ""
p "" 1 1 "" { "dare" "yield" } 0
p "" 2 1 "" { "dare" "yield" } 0
t "" 1 "" { 0, 0 }
t "" 2 "" { 7, 2 }
p "" 2 1 "" { "dare" "yield" } 0
t "" 3 "" { 2, 7 }
t "" 4 "" { 6, 6 }
"""


def battleship(width, shots, **more):
    return {"name": "battleship", "width": width, "shots": shots, **more}


def efg(path):
    return {"name": "efg", "path": str(path)}


def take_or_pass(moves):
    """A centipede as .efg text. Its only equilibrium takes at once, for a welfare of 2."""
    lines = ['EFG 2 R "Centipede" { "1" "2" } ""']
    for move in range(moves + 1):
        if move < moves:
            lines.append(f'p "" {1 + move % 2} {1 + move // 2} "" {{ "take" "pass" }} 0')
        payoffs = (move + 2, move) if move % 2 == 0 else (move, move + 2)
        lines.append(f't "" {move + 1} "" {{ {payoffs[0]}, {payoffs[1]} }}')
    return "\n".join(lines)


def case(name, folder=CASES):
    """The game, blueprint and cut of one of the reference cases."""
    row = next(row for row in read_csv(folder / "expected.csv") if row["case"] == name)
    job = {"game": efg(folder / f"{name}.efg"), "subgames": {"depth": int(row["depth"])}}
    if (blueprint := folder / f"{name}.blueprint.csv").exists():
        job["blueprint"] = {"kind": "behaviour", "path": str(blueprint)}
    return job


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_plan(path):
    """Probabilities by (infoset1, action1, infoset2, action2), and so on for more players."""
    rows = [list(row.values()) for row in read_csv(path)]
    plan = {tuple(map(int, row[:-1])): float(row[-1]) for row in rows}
    assert len(plan) == len(rows), f"{path} has an entry twice"
    return plan


def situation_text(key):
    """A key of `read_plan` as `--pair` takes it."""
    return ",".join(f"{key[i]}:{key[i + 1]}" for i in range(0, len(key), 2))


def has_address_sanitizer():
    return b"__asan_init" in EFCE.read_bytes()


def caps(memory=None, seconds=None, stack=None):
    """Options that run the program under these resource limits."""
    # AddressSanitizer reserves terabytes of addresses, and is several times slower.
    if has_address_sanitizer():
        memory, seconds = None, seconds and 10 * seconds
    limits = {
        resource.RLIMIT_AS: memory,
        resource.RLIMIT_CPU: seconds,
        resource.RLIMIT_STACK: stack,
    }

    def apply():
        for kind, limit in limits.items():
            if limit:
                resource.setrlimit(kind, (limit, limit))

    return {"preexec_fn": apply}


def command_line(words, ranks=None):
    words = [str(word) for word in words]
    if words and words[0] in THREADED and "--threads" not in words:
        words += ["--threads", "1"]
    if ranks is None:
        return [str(EFCE), *words]
    if os.environ.get("EFCE_TEST_MPI") == "0":
        raise unittest.SkipTest("efce is built without MPI")
    flags = ["--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
    return ["mpirun", *flags, "-np", str(ranks), str(EFCE), *words]


class Case(unittest.TestCase):
    """Each test has a folder of its own, in which the program runs."""

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(prefix="efce-test-"))
        self.addCleanup(shutil.rmtree, self.folder)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name

    def job(self, name="job", **sections):
        """Writes NAME.yaml, whose run folder is NAME. A section may be YAML text."""
        lines = [
            f"{key}: {value if isinstance(value, str) else json.dumps(value)}\n"
            for key, value in {**sections, "output": name}.items()
        ]
        return self.write(f"{name}.yaml", "".join(lines))

    def efce(self, *words, code=0, ranks=None, **options):
        environment = dict(os.environ)
        if ranks is not None:
            # Open MPI does not free all that it allocates.
            environment["ASAN_OPTIONS"] = environment.get("ASAN_OPTIONS", "") + ":detect_leaks=0"
        result = subprocess.run(
            command_line(words, ranks),
            cwd=self.folder,
            env=environment,
            capture_output=True,
            encoding="utf-8",
            timeout=800,
            check=False,
            **options,
        )
        self.assertEqual(result.returncode, code, f"{result.args}\n{result.stderr}")
        return result

    def json(self, *words, **options):
        answer = json.loads(self.efce(*words, "--json", **options).stdout)
        self.assertIsInstance(answer, dict)
        return answer

    def refined(self, name="job", command="run", **sections):
        """The summary of a new run in the folder NAME."""
        return self.json(command, self.job(name, **sections), "--fresh")

    def plan(self, source, flag="--plan"):
        self.efce("export", source, flag, "exported.csv")
        return read_plan(self.folder / "exported.csv")

    def assert_refused(self, words, cause, code=2, **options):
        result = self.efce(*words, code=code, **options)
        self.assertRegex(result.stderr, cause)
        return result

    def assert_converged_and_fully_safe(self, summary):
        self.assertTrue(summary["complete"] and summary["safe"] and summary["fully_safe"], summary)
        self.assertEqual(summary["subgames"]["converged"], summary["subgames"]["total"])
        self.assertLessEqual(summary["safety"]["total_excess"], summary["safety"]["allowed"])
        self.assertLessEqual(summary["safety"]["max_flow_error"], 1e-9)


def skip(reason):
    """Ends the script with the code that ctest reports as a skip, or in CI as a failure."""
    print(f"cannot run: {reason}", file=sys.stderr)
    sys.exit(1 if os.environ.get("CI") == "true" else 77)


def main():
    if EFCE is None:
        sys.exit(f"Usage: {sys.argv[0]} PATH_TO_EFCE [TEST...]")
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])

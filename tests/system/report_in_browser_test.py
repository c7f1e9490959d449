#!/usr/bin/env python3
"""Opens the reports of a run and of a sweep with hostile labels in headless Chromium.

Usage: report_in_browser.py PATH_TO_EFCE
"""

import html
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SECTIONS = ["verdict", "advice", "welfare", "exploitability", "gains", "validation", "job"]
PHONE_WIDTH = 360
LONG_WORD = "W" * 120
LABELS = [
    "<script>window.injected=1</script>",
    '"><img/src=x/onerror=window.injected=1>',
    "</title></svg><svg/onload=window.injected=1>",
    "'&amp;<!--",
    LONG_WORD,
]
RUN_NAME = "<i>&amp;" + LONG_WORD
JOB = "game: {name: efg, path: g.efg}\nsubgames: {depth: 1}\n"
SWEEP = [
    "--set=sweep.subgames.depth=[0, 1]",
    "--set=sweep.solver.weights=[[1, 1], [1, 0], [0.123456789, -0.123456789]]",
]

# Chromium's window cannot be as narrow as a phone, but a frame in it can.
WRAPPER = """<!DOCTYPE html>
<meta charset="utf-8">
<pre id="facts"></pre>
<script>
function inspect(frame) {
  const view = frame.contentWindow, page = view.document, root = page.documentElement;
  const all = selector => [...page.querySelectorAll(selector)];
  document.getElementById("facts").textContent = JSON.stringify({
    injected: "injected" in view,
    active: all("script, img, iframe, link, [src], [href], [onload], [onerror]").length,
    title: page.querySelector("h1").textContent,
    name: page.querySelector("header bdi").textContent,
    labels: all("#gains .label").map(label => label.textContent),
    headings: all("#types th, #types figcaption, #verdict dt").map(each => each.textContent),
    job: all("#job pre").map(job => job.textContent).join(),
    sections: all("section").filter(each => each.offsetHeight > 0).map(each => each.id),
    width: view.innerWidth,
    overflow: root.scrollWidth - root.clientWidth,
    axis_text: all("svg text").map(text => {
      const {left, right, height} = text.getBoundingClientRect();
      return {text: text.textContent, height, inside: left >= 0 && right <= root.clientWidth};
    }),
  });
}
</script>
<iframe src="page.html" width="%d" height="640" onload="inspect(this)"></iframe>
"""


def game_text():
    """Each label is a public first move, and leads to a game of chicken: a subgame."""
    moves = " ".join('"' + label.replace('"', '\\"') + '"' for label in LABELS)
    lines = [f'EFG 2 R "{LABELS[0]}" {{ "1" "2" }}', '""', f'p "" 1 1 "" {{ {moves} }} 0']
    outcome = 0
    for i in range(len(LABELS)):
        lines.append(f'p "" 1 {i + 2} "" {{ "yield" "dare" }} 0')
        for row in [[(6, 6), (2, 7)], [(7, 2), (0, 0)]]:
            lines.append(f'p "" 2 {i + 1} "" {{ "yield" "dare" }} 0')
            for first, second in row:
                outcome += 1
                lines.append(f't "" {outcome} "" {{ {first}, {second * (1 + i)} }}')
    return "\n".join(lines) + "\n"


def typed_game_text():
    """The labels are the players' names, the first one's types and everyone's moves."""
    quoted = ['"' + label.replace('"', '\\"') + '"' for label in LABELS]
    lines = [f'EFG 2 R "{LABELS[0]}" {{ {quoted[0]} {quoted[-1]} }}', '""']
    lines.append(f'c "" 1 "" {{ {" ".join(each + " 1/5" for each in quoted)} }} 0')
    for kind in range(len(LABELS)):
        lines.append(f'p "" 1 {kind + 1} "" {{ {" ".join(quoted)} }} 0')
        for move in range(len(LABELS)):
            lines.append(f'p "" 2 {5 * kind + move + 1} "" {{ {quoted[1]} {quoted[2]} }} 0')
            for answer in range(2):
                lines.append(f't "" {len(lines)} "" {{ {kind * move % 3}, {answer} }}')
    return "\n".join(lines) + "\n"


def run(command, folder):
    result = subprocess.run(
        command,
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=180,
        check=False,
    )
    if result.returncode != 0:
        sys.exit(f"{command} exited with {result.returncode}:\n{result.stderr}")
    return result.stdout


def write_report(efce, folder, flags, game=game_text):
    (folder / "g.efg").write_text(game(), encoding="utf-8")
    (folder / "job.yaml").write_text(JOB, encoding="utf-8")
    output = folder / RUN_NAME
    run([efce, "run", "job.yaml", "--output", output, "--fresh", *flags], folder)
    run([efce, "report", output], folder)
    return (output / "report.html").read_text(encoding="utf-8")


def facts_in_browser(page, folder):
    # Without its security policy, so that the escaping alone has to stop the scripts.
    page = re.sub(r'<meta http-equiv="Content-Security-Policy"[^>]*>', "", page)
    (folder / "page.html").write_text(page, encoding="utf-8")
    wrapper = folder / "wrapper.html"
    wrapper.write_text(WRAPPER % PHONE_WIDTH, encoding="utf-8")
    command = [
        "chromium",
        "--headless",
        "--no-sandbox",
        "--no-first-run",
        "--disable-gpu",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--allow-file-access-from-files",
        f"--user-data-dir={folder / 'profile'}",
        "--dump-dom",
        wrapper.as_uri(),
    ]
    facts = re.search(r'<pre id="facts">([^<]+)</pre>', run(command, folder))
    if not facts:
        sys.exit("The page did not load, or lacks its title.")
    return json.loads(html.unescape(facts[1]))


def faults_of(facts):
    if facts["injected"]:
        yield "a script in a label ran"
    if facts["active"]:
        yield f"{facts['active']} elements could run or fetch something"
    if (facts["title"], facts["name"]) != (LABELS[0], RUN_NAME):
        yield f"the title is {facts['title']!r}, and the name {facts['name']!r}"
    if facts["width"] != PHONE_WIDTH or facts["overflow"] > 0:
        yield f"at {facts['width']} px the page is {facts['overflow']} px too wide"
    for text in facts["axis_text"]:
        if text["height"] < 12 or not text["inside"]:
            yield f"axis text is too small or cut off: {text}"


def faults_of_run(facts):
    yield from faults_of(facts)
    for label in LABELS:
        if not any(label in shown for shown in facts["labels"]):
            yield f"{label!r} is not among the labels {facts['labels']}"
    if "depth" not in facts["job"]:
        yield f"the job is {facts['job']!r}"
    if [each for each in facts["sections"] if each != "timeline"] != SECTIONS:
        yield f"the sections are {facts['sections']}"


def faults_of_types(facts):
    yield from faults_of(facts)
    for label in [*LABELS[:-1], LONG_WORD[:20] + "W"]:
        if not any(label in shown for shown in facts["headings"]):
            yield f"{label!r} is not among the headings {facts['headings']}"


def faults_of_sweep(facts):
    yield from faults_of(facts)
    if facts["sections"] != ["verdict", "key1", "key2", "runs"] or not facts["axis_text"]:
        yield f"the sweep has no charts among {facts['sections']}"


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    if not shutil.which("chromium"):
        sys.exit("This test needs chromium on the PATH.")
    efce = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        faults = list(faults_of_run(facts_in_browser(write_report(efce, folder, []), folder)))
        faults += faults_of_sweep(facts_in_browser(write_report(efce, folder, SWEEP), folder))
        typed = write_report(efce, folder, ["--set=safety.committed=[1]"], typed_game_text)
        faults += faults_of_types(facts_in_browser(typed, folder))
    if faults:
        sys.exit("\n".join(faults))
    print(f"The report shows its labels as text and fits in {PHONE_WIDTH} px.")


if __name__ == "__main__":
    main()

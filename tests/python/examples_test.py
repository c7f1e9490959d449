"""The Python code in the README and in the manual, run as printed."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from support import ROOT

pytest.importorskip("pyspiel")


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def printed_by(page):
    Path("example.py").write_text("".join(blocks(page, "python")), encoding="utf-8")
    return subprocess.check_output(
        [sys.executable, "-W", "error::UserWarning", "example.py"], text=True
    )


def assert_same_but_for_rounding(printed, shown):
    number = r"-?\d+\.?\d*(?:e-?\d+)?"
    assert re.sub(number, "0", printed).split() == re.sub(number, "0", shown).split()
    figures = [[float(each) for each in re.findall(number, text)] for text in (printed, shown)]
    # A figure is printed to six digits, of which only the last may differ.
    assert figures[0] == pytest.approx(figures[1], rel=1e-5, abs=1e-12)


def test_the_manual_prints_what_it_shows_and_draws_its_picture():
    page = "docs/python.md"
    assert_same_but_for_rounding(printed_by(page), "".join(blocks(page, "text")))
    assert Path("payoff-regions.png").read_bytes().startswith(b"\x89PNG")


def test_the_notebook_prints_what_it_shows_and_draws_its_picture():
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")

    def outputs_of(notebook):
        outputs = [each for cell in notebook.cells for each in cell.get("outputs", [])]
        assert "Warning" not in str([each.get("text") for each in outputs])
        assert sum("image/png" in each.get("data", {}) for each in outputs) == 1
        return "".join(each.text for each in outputs if each.get("name") == "stdout")

    notebook = nbformat.read(ROOT / "examples/trade.ipynb", as_version=4)
    shown = outputs_of(notebook)
    assert_same_but_for_rounding(outputs_of(nbclient.execute(notebook)), shown)


def test_the_readme_traces_the_regions_in_five_lines():
    (example,) = blocks("README.md", "python")
    assert len(example.splitlines()) == 5
    assert "an EFCE" in printed_by("README.md")

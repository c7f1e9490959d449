"""The guide's Python, run as printed. tests/system/manual_test.py runs its commands."""

import doctest
import re

from support import ROOT


def test_the_guide_shows_what_python_prints(tmp_path, monkeypatch):
    page = (ROOT / "docs/guide.md").read_text(encoding="utf-8")
    saved = r"as\s+`([\w.]+)`:\n\n```\w+\n(.*?)^```"
    for name, text in re.findall(saved, page, re.DOTALL | re.MULTILINE):
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    session = "".join(re.findall(r"^```pycon\n(.*?)^```", page, re.DOTALL | re.MULTILINE))
    examples = doctest.DocTestParser().get_doctest(session, {}, "docs/guide.md", None, 0)
    outcome = doctest.DocTestRunner(verbose=False).run(examples)
    assert outcome.attempted > 0
    assert outcome.failed == 0

import os
import tempfile

import pytest

import efce
from support import ROUND, SHIPS


def forbid_skipping_in_ci(report):
    """CI installs all that the tests import, so there a module that is missing is a failure."""
    if report.skipped and os.environ.get("CI") == "true" and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2]
        # The package is tested with MPI and without, and each build skips the tests of the other.
        if not reason.endswith(("efce is built with MPI", "efce is built without MPI")):
            report.outcome, report.longrepr = "failed", f"{reason}\nCI may not skip this."
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return forbid_skipping_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return forbid_skipping_in_ci((yield))


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tmp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))


@pytest.fixture(scope="session")
def ships(tmp_path_factory):
    return efce.run(SHIPS, subgames=ROUND, output=tmp_path_factory.mktemp("ships"))

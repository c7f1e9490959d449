import tempfile

import pytest

import efce
from support import ROUND, SHIPS


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tmp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))


@pytest.fixture(scope="session")
def ships(tmp_path_factory):
    return efce.run(SHIPS, subgames=ROUND, output=tmp_path_factory.mktemp("ships"))

import shutil

import pytest

from dedray.cli.main import main
from tests.report.studies import FAILED, MadeUpStudy


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return MadeUpStudy(tmp_path / "outputs" / "trial").add("de", [FAILED]).store.folder


@pytest.mark.parametrize("study", ["trial", "outputs/trial/"])
def test_a_study_is_found_by_name_or_by_path(folder, capsys, study):
    assert main(["report", study]) == 0
    assert "report.html" in capsys.readouterr().out
    assert "Every run on grid failed." in (folder / "report.html").read_text(encoding="utf-8")
    assert (folder / "report" / "grid-convergence.pdf").read_bytes().startswith(b"%PDF")


def test_an_unknown_study_gets_the_nearest_name(folder, capsys):
    assert main(["report", "trail"]) == 2
    assert "Did you mean 'trial'?" in capsys.readouterr().err


def test_a_missing_file_is_named_and_the_old_report_stays(folder, capsys):
    (folder / "report.html").write_text("the old report")
    shutil.rmtree(folder / "problems")
    assert main(["report", "trial"]) == 2
    assert str(folder / "problems") in capsys.readouterr().err
    assert (folder / "report.html").read_text() == "the old report"

import pytest

from tests.browser import tab
from tests.report.studies import MadeUpStudy

__all__ = ["study", "tab"]


@pytest.fixture
def study(tmp_path):
    return MadeUpStudy(tmp_path / "study")

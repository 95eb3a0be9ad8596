"""Reading a user's problem."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from dedray.dispatch.problem import Problem


def read_problem(path: Path) -> Problem:
    return problem_from_data(yaml.safe_load(path.read_text()), str(path), path.parent)


def problem_from_data(data: Mapping[str, Any], origin: str, folder: Path) -> Problem:
    return Problem.model_validate(data)

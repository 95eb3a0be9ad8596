"""Reading a study folder."""

import csv
import functools
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from dedray.dispatch.problem import Array, Problem
from dedray.errors import InputError
from dedray.study.record import FORMAT_VERSION, RunRecord


@dataclass(frozen=True)
class StoredBound:
    """A lower bound in $, or None with the reason in `method`."""

    value: float | None
    method: str

    def is_tighter_than(self, other: float | None) -> bool:
        return self.value is not None and (other is None or self.value > other)

    def gap(self, cost: float) -> float | None:
        """How far a feasible cost is above the bound, as a fraction of the bound."""
        return (cost - self.value) / abs(self.value) if self.value else None


WITHHELD = StoredBound(None, "withheld: a cost term may be negative")


class Study:
    """A study as it stood when first read."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.name = folder.resolve().name
        if not (folder / "study.json").is_file():
            raise InputError(f"{folder} is not a study: it has no study.json")
        index = read_versioned(folder / "study.json")
        # The commands that made the study, oldest first, and the keys that they swept.
        self.commands: list[str] = index["commands"]
        self.swept_keys: list[str] = index["swept_keys"]
        self._problems: dict[str, tuple[Problem, StoredBound]] = {}

    @functools.cached_property
    def runs(self) -> list[RunRecord]:
        records = (read_record(path.parent) for path in self.folder.glob("runs/[!.]*/result.json"))
        return sorted(filter(None, records), key=lambda r: (r.problem, r.algo, r.seed, r.name))

    def problem(self, run: RunRecord) -> Problem:
        """The problem as the run saw it, prices applied."""
        return self._stored_problem(run)[0]

    def bound(self, run: RunRecord) -> StoredBound:
        return self._stored_problem(run)[1] if run.bound_applies else WITHHELD

    def gap(self, run: RunRecord) -> float | None:
        return self.bound(run).gap(run.cost) if run.feasible and run.cost is not None else None

    def schedule(self, run: RunRecord) -> Array:
        """MW: a row an interval, a column a generator."""
        generators = len(self.problem(run).generator_names)
        rows = self._rows(run, "schedule.csv")
        return np.array([row[1 : 1 + generators] for row in rows], dtype=float)

    def convergence(self, run: RunRecord) -> Array:
        """Rows of (evaluations, best feasible cost so far). Empty if none was ever feasible."""
        return np.array(self._rows(run, "convergence.csv"), dtype=float).reshape(-1, 2)

    def _rows(self, run: RunRecord, file: str) -> list[list[str]]:
        with (self.folder / run.run_dir / file).open(encoding="utf-8", newline="") as lines:
            return list(csv.reader(lines))[1:]

    def _stored_problem(self, run: RunRecord) -> tuple[Problem, StoredBound]:
        if run.problem_digest not in self._problems:
            stored = read_versioned(self.folder / "problems" / f"{run.problem_digest}.json")
            self._problems[run.problem_digest] = (
                Problem.model_validate(stored["problem"]),
                StoredBound(stored["lower_bound"], stored["bound_method"]),
            )
        return self._problems[run.problem_digest]


def read_record(run_folder: Path) -> RunRecord | None:
    """None if there is no such run, as when another command is replacing it."""
    path = run_folder / "result.json"
    try:
        return RunRecord.model_validate(read_versioned(path))
    except FileNotFoundError:
        return None
    except ValidationError as error:
        raise _damaged(path, error.errors()[0]["msg"]) from None


def read_versioned(path: Path) -> dict[str, Any]:
    try:
        data = json.loads(path.read_bytes())
        newer = data["format_version"] > FORMAT_VERSION
    except (ValueError, KeyError, TypeError) as error:
        raise _damaged(path, str(error)) from None
    if newer:
        raise InputError(
            f"{path} has format version {data['format_version']}, and this dedray reads up to "
            f"{FORMAT_VERSION}. Upgrade dedray."
        )
    return dict(data)


class DamagedFile(InputError):
    """A stored file that something other than dedray has cut short or changed."""


def _damaged(path: Path, reason: str) -> DamagedFile:
    return DamagedFile(f"{path} is damaged ({reason}). Repeat the study's command to rebuild it.")

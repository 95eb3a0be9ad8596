"""From a command's overrides to one config for each job."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dedray.config.composer import Composer, resolved
from dedray.config.experiment import Experiment, read_experiment
from dedray.config.overrides import (
    Assignment,
    Axis,
    UnknownKey,
    assigned,
    combinations,
    parse_axis,
)
from dedray.errors import InputError


@dataclass(frozen=True)
class Point:
    """One job's resolved config, and how it came about."""

    config: dict[str, Any]
    # The option chosen in each group.
    choices: dict[str, str]
    # The `problem.*` overrides, and the folder that the problem's own paths start from.
    problem_edits: dict[str, Any]
    problem_folder: Path


class Sweep:
    def __init__(self, overrides: Sequence[str], config_dir: Path | None = None) -> None:
        self._composer = Composer(config_dir)
        given = [self._parse(text) for text in overrides]
        named = next((axis for axis in reversed(given) if axis.key == "experiment"), None)
        if named is not None and len(named.values) > 1:
            raise InputError("name one experiment at a time")
        self.is_experiment = named is not None
        self._experiment = (
            read_experiment(str(named.values[0]), config_dir) if named else Experiment()
        )
        given = [axis for axis in given if axis.key != "experiment"]
        self._grids = [
            list({axis.key: axis for axis in [*map(self._parse, sweep), *given]}.values())
            for sweep in self._experiment.sweeps
        ]
        self.swept_keys = sorted({axis.key for grid in self._grids for axis in grid if axis.swept})

    def points(self) -> Iterator[Point]:
        """An `algo.*` override goes to those algorithms of the sweep that have the setting."""
        unused: dict[str, UnknownKey] = {}
        used: set[str] = set()
        for assignments in (each for grid in self._grids for each in combinations(grid)):
            chosen = {each.key: each.value for each in assignments if self._is_choice(each)}
            config, choices = self._composer.compose(chosen, self._experiment.settings)
            for assignment in (each for each in assignments if each.key not in chosen):
                try:
                    config = assigned(config, assignment)
                    used.add(assignment.key)
                except UnknownKey as error:
                    if not assignment.key.startswith("algo.") or "algo" not in self.swept_keys:
                        raise
                    unused.setdefault(assignment.key, error)
            yield Point(
                resolved(config),
                choices,
                self._problem_edits(assignments, chosen),
                self._composer.folder_of("problem", choices["problem"]),
            )
        for key in unused.keys() - used:
            raise unused[key]

    def _problem_edits(
        self, assignments: Sequence[Assignment], chosen: dict[str, Any]
    ) -> dict[str, Any]:
        edits = {"problem": self._experiment.settings.get("problem")}
        for each in assignments:
            if each.key.split(".")[0] == "problem" and each.key not in chosen:
                edits[each.key] = "removed" if each.prefix == "~" else each.value
        return {key: value for key, value in edits.items() if key != "problem" or value}

    def _is_choice(self, assignment: Assignment) -> bool:
        return assignment.key in self._composer.options and not isinstance(assignment.value, dict)

    def _parse(self, text: str) -> Axis:
        axis = parse_axis(text, self._composer.options)
        if axis.key.replace("/", ".").split(".")[0] == "hydra":
            raise InputError(
                f"'{text}': dedray launches jobs and places their output itself, so hydra.* "
                "has no effect. See the keys study, workspace and cluster"
            )
        return axis

"""Writing a study folder. Several commands may write to one study at once."""

import json
import shutil
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from filelock import FileLock

from dedray.atomic import temporary_sibling, write_atomically, write_durably
from dedray.dispatch.problem import Problem, problem_digest
from dedray.errors import InputError
from dedray.study.folder import DamagedFile, StoredBound, read_record, read_versioned
from dedray.study.record import FORMAT_VERSION, RunRecord

_ABANDONED_AFTER_SECONDS = 3600


class StudyStore:
    def __init__(self, folder: Path, command: str, swept_keys: Iterable[str] = ()) -> None:
        """Create the study if need be, and note the command that adds to it."""
        self.folder = folder
        # Also held by whoever rebuilds the tables or the report from the runs.
        self.lock = FileLock(folder / ".lock")
        try:
            (folder / "runs").mkdir(parents=True, exist_ok=True)
            with self.lock:
                self._note_command(command, swept_keys)
                self._tidy()
        except OSError as error:
            raise InputError(f"cannot write the study to {folder}: {error.strerror}") from None

    def save_problem(self, problem: Problem, bound: StoredBound) -> None:
        """Store the problem's data. Of two bounds for it, the tighter one stays."""
        path = self.folder / "problems" / f"{problem_digest(problem)}.json"
        with self.lock:
            stored = _read_or_empty(path)
            if stored and not bound.is_tighter_than(stored["lower_bound"]):
                return
            data = problem.model_dump(mode="json", exclude_defaults=True)
            _write(path, problem=data, lower_bound=bound.value, bound_method=bound.method)

    def finished_run(self, name: str, code_digest: str) -> RunRecord | None:
        """The run with this identity, if it finished and its files are whole."""
        folder = self.folder / "runs" / name
        record = read_record(folder)
        if record is None or record.status != "finished" or record.code_digest != code_digest:
            return None
        whole = all((folder / file).is_file() for file in ("schedule.csv", "convergence.csv"))
        return record if whole else None

    def save_run(self, record: RunRecord, files: Mapping[str, str]) -> None:
        """Publish a run's folder in one step. `files` holds its other files' text, by name."""
        folder = self.folder / record.run_dir
        staged = temporary_sibling(folder)
        staged.mkdir()
        try:
            for name, text in {**files, "result.json": record.model_dump_json(indent=1)}.items():
                write_durably(staged / name, text)
            with self.lock:
                # A failure, say of a recomputation, must not displace a good result.
                if record.status == "failed" and self.finished_run(record.name, record.code_digest):
                    return
                if folder.exists():
                    self._set_aside(folder)
                staged.rename(folder)
        finally:
            shutil.rmtree(staged, ignore_errors=True)

    def _set_aside(self, run_folder: Path) -> None:
        replaced = self.folder / "replaced"
        replaced.mkdir(exist_ok=True)
        run_folder.rename(replaced / f"{run_folder.name}-{time.time_ns()}")

    def _note_command(self, command: str, swept_keys: Iterable[str]) -> None:
        path = self.folder / "study.json"
        index = _read_or_empty(path)
        _write(
            path,
            commands=list(dict.fromkeys([*index.get("commands", []), command])),
            swept_keys=sorted({*index.get("swept_keys", []), *swept_keys}),
        )

    def _tidy(self) -> None:
        """Clear what killed commands left half written, and set damaged runs aside."""
        for leftover in [*self.folder.glob(".*.tmp"), *self.folder.glob("*/.*.tmp")]:
            _remove_if_abandoned(leftover)
        for result in list(self.folder.glob("runs/[!.]*/result.json")):
            try:
                read_record(result.parent)
            except DamagedFile:
                self._set_aside(result.parent)


def _remove_if_abandoned(path: Path) -> None:
    try:
        if time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    except FileNotFoundError:
        pass  # another command has just published it


def _read_or_empty(path: Path) -> dict[str, Any]:
    try:
        return read_versioned(path)
    except (FileNotFoundError, DamagedFile):
        return {}


def _write(path: Path, **content: Any) -> None:
    write_atomically(path, json.dumps({"format_version": FORMAT_VERSION, **content}))

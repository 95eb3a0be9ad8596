"""The tightest bound proved so far for each problem, shared by the studies of a workspace."""

import contextlib
import json
from pathlib import Path

from filelock import FileLock

from dedray.atomic import write_atomically
from dedray.dispatch.problem import Problem, problem_digest
from dedray.study.folder import DamagedFile, StoredBound, read_versioned
from dedray.study.record import FORMAT_VERSION


class BoundCache:
    def __init__(self, workspace: Path) -> None:
        self._folder = workspace / "outputs" / ".bounds"

    def known(self, digest: str) -> StoredBound | None:
        try:
            stored = read_versioned(self._folder / f"{digest}.json")
        except (OSError, DamagedFile):
            return None
        return StoredBound(stored["lower_bound"], stored["method"])

    def bound(self, problem: Problem, seconds: float | None = None) -> StoredBound:
        """Without `seconds`, any known bound will do. With them, try for a tighter one."""
        digest = problem_digest(problem)
        if seconds is None and (known := self.known(digest)):
            return known
        from dedray.bounds import lower_bound

        proved = lower_bound(problem, seconds)
        found = StoredBound(proved.value, proved.method)
        # In a folder that cannot be written the bound is still true, only not kept.
        with contextlib.suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            with FileLock(self._folder / ".lock"):
                known = self.known(digest)
                # No value where there was one means that the problem has proved infeasible.
                if known and found.value is not None and not found.is_tighter_than(known.value):
                    return known
                content = {"lower_bound": found.value, "method": found.method}
                text = json.dumps({"format_version": FORMAT_VERSION, **content})
                write_atomically(self._folder / f"{digest}.json", text)
        return found

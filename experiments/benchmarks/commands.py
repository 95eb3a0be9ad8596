"""Timing whole commands, each in a process of its own."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import psutil

from dedray.study.folder import Study
from dedray.study.record import RunRecord

_IGNORED = ("PYTHONDONTWRITEBYTECODE", "RAY_ADDRESS", "MLFLOW_TRACKING_URI")


@dataclass(frozen=True)
class Timed:
    seconds: float
    ended_at: float
    # Of the process together with its tracking process.
    peak_bytes: int
    output: str


@contextlib.contextmanager
def empty_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="dedray-bench-") as folder:
        yield Path(folder)


def python(folder: Path, *arguments: str, watch_memory: bool = False) -> Timed:
    environment = {name: value for name, value in os.environ.items() if name not in _IGNORED}
    with tempfile.TemporaryFile("w+") as log:
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *arguments], cwd=folder, env=environment, stdout=log, stderr=log
        )
        peak = _watch(process) if watch_memory else 0
        status, seconds = process.wait(), time.perf_counter() - started
        log.seek(0)
        timed = Timed(seconds, time.time(), peak, log.read())
    if status:
        raise RuntimeError(f"{arguments} ended with status {status}:\n{timed.output}")
    return timed


def sweep(*overrides: str, watch_memory: bool = False) -> tuple[Timed, list[RunRecord]]:
    with empty_folder() as folder:
        timed = python(folder, "-m", "dedray.run", "-m", *overrides, watch_memory=watch_memory)
        return timed, Study(folder / "outputs" / "default").runs


def _watch(process: subprocess.Popen[bytes]) -> int:
    driver, peak = psutil.Process(process.pid), 0
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            trackers = [p for p in driver.children() if "tracking_process" in " ".join(p.cmdline())]
            peak = max(peak, sum(each.memory_info().rss for each in [driver, *trackers]))
        time.sleep(0.1)
    return peak

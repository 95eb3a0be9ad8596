"""What the user sees while jobs run: a progress bar on a terminal, plain lines elsewhere."""

import contextlib
import threading
import time
from collections.abc import Iterator

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)
from rich.table import Column

from dedray.study.record import RunRecord

_PLAIN_NEWS_SECONDS = 60


class Display:
    def __init__(self) -> None:
        # Names come from users, so nothing printed is read as markup.
        self.console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
        self._warnings = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._said: set[str] = set()
        self._saying = threading.Lock()
        self._bar: Progress | None = None
        self._done = self._total = 0
        self._news_at = time.monotonic()

    def say(self, text: str) -> None:
        self.console.print(text)

    def warn(self, text: str) -> None:
        with self._saying:
            console = self.console if self._bar else self._warnings
            console.print(text, style="yellow", soft_wrap=True)

    def warn_once(self, text: str, topic: str | None = None) -> None:
        if (topic or text) not in self._said:
            self._said.add(topic or text)
            self.warn(text)

    @contextlib.contextmanager
    def progress(self, total: int) -> Iterator[None]:
        self._total = total
        if not self.console.is_interactive:
            yield
            return
        columns = BarColumn(20), MofNCompleteColumn(), TimeElapsedColumn(), TimeRemainingColumn()
        what_is_left = Column(ratio=1, no_wrap=True)  # long news must not squeeze the figures
        news = TextColumn("{task.description}", markup=False, table_column=what_is_left)
        with Progress(*columns, news, console=self.console, transient=True, expand=True) as bar:
            self._bar, self._task = bar, bar.add_task("", total=total)
            try:
                yield
            finally:
                self._bar = None

    def run_paused(self, label: str, evaluations: int) -> None:
        news = f"{label}: at {evaluations:,} evaluations"
        if self._bar:
            self._bar.update(self._task, description=news)
        elif time.monotonic() - self._news_at > _PLAIN_NEWS_SECONDS:
            self._news_at = time.monotonic()
            self.say(news)

    def run_ended(self, label: str, run: RunRecord) -> None:
        self._done += 1
        self._news_at = time.monotonic()
        news = f"{label}: {describe(run)}"
        line = f"[{self._done}/{self._total}] {news}"
        if not run.feasible:
            self.warn(line)
        elif not self._bar:
            self.say(line)
        if self._bar:
            self._bar.update(self._task, advance=1, description=news if run.feasible else "")


def describe(run: RunRecord) -> str:
    if run.status == "failed":
        return f"FAILED: {(run.error or '').splitlines()[0]} (details in {run.run_dir}/result.json)"
    if not run.feasible:
        worst = run.violations[0]
        place = " of ".join(filter(None, [worst["constraint"], worst["unit"]]))
        return f"INFEASIBLE by {worst['amount']:.4g} MW ({place}, interval {worst['interval']})"
    gap = "" if run.gap is None else f", {run.gap:.3%} above the bound"
    rescued = " (the search found nothing feasible; its best was made so)" if run.rescued else ""
    return f"${run.cost:,.2f}{gap}, {run.seconds:.2f} s{rescued}"

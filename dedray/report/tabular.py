"""A table as data. CSV takes its values; the page and LaTeX take their text."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dedray.report.exports import Kind
from dedray.study.csv_text import csv_text

_MOST_COLUMNS = 110


@dataclass(frozen=True)
class Column:
    """`key` heads the CSV column. A column that has a way to `show` its values is numeric."""

    key: str
    heading: str
    show: Callable[[Any], str] | None = None


@dataclass(frozen=True)
class Table:
    kind: Kind
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    notes: Sequence[str] = ()
    # The page and LaTeX stop here, and say so.
    most_rows: int = 100

    def csv(self) -> str:
        return csv_text([column.key for column in self.columns], self.rows)

    @property
    def shown_columns(self) -> Sequence[Column]:
        return self.columns[:_MOST_COLUMNS]

    @functools.cached_property
    def shown_rows(self) -> list[list[str]]:
        return [
            [
                "" if value is None else (column.show or str)(value)
                for column, value in zip(self.shown_columns, row, strict=False)
            ]
            for row in self.rows[: self.most_rows]
        ]

    @property
    def shown_notes(self) -> list[str]:
        cuts = [
            f"the first {most} of {total:,} {what}"
            for most, total, what in (
                (self.most_rows, len(self.rows), "rows"),
                (_MOST_COLUMNS, len(self.columns), "columns"),
            )
            if total > most
        ]
        cut_note = [f"These are {' and '.join(cuts)}. The CSV file has all."] if cuts else []
        return [*self.notes, *cut_note]

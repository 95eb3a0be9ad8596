"""Tables as LaTeX. They need the booktabs package and nothing else."""

import unicodedata
from collections.abc import Iterable, Iterator

from dedray.report.tabular import Table

_COLUMNS_PER_TABULAR = 12
_ESCAPES = {
    **{character: "\\" + character for character in "&%$#_{}"},
    # At the start of a row, these would be taken as arguments of the \\ before it.
    **{character: "{" + character + "}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "-": "-{}",
    "²": r"\textsuperscript{2}",
}
# What pdfLaTeX can set without a package: these letters, and ASCII ones under these accents.
_LETTERS = "ßæÆøØœŒłŁ"
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_OTHER_CHARACTERS = (
    "% pdfLaTeX shows a letter that it lacks by its code; XeLaTeX and LuaLaTeX set it.\n"
    r"\providecommand{\dedraychar}[2]{\ifdefined\Umathchar#2\else{[U+#1]}\fi}%"
)


def latex_table(table: Table) -> str:
    """A wide table becomes several, one below the other, that repeat its first column."""
    rows, count = table.shown_rows, len(table.shown_columns)
    starts = range(1, count, _COLUMNS_PER_TABULAR - 1)
    blocks = [[0, *range(start, min(start + _COLUMNS_PER_TABULAR - 1, count))] for start in starts]
    text = "\n\n\\medskip\n".join(
        "\n".join(_tabular(table, rows, block, with_notes=block is blocks[-1])) for block in blocks
    )
    return f"{_OTHER_CHARACTERS}\n{text}%\n" if r"\dedraychar" in text else f"{text}%\n"


def latex_text(text: str) -> str:
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _tabular(
    table: Table, rows: list[list[str]], block: list[int], *, with_notes: bool
) -> Iterator[str]:
    columns = [table.columns[index] for index in block]
    yield r"\begin{tabular}{" + "".join("r" if column.show else "l" for column in columns) + "}"
    yield r"\toprule"
    yield _row(column.heading for column in columns)
    yield r"\midrule"
    yield from (_row(row[index] for index in block) for row in rows)
    yield r"\bottomrule"
    if with_notes and table.shown_notes:
        yield r"\addlinespace"
        note = " ".join(table.shown_notes)
        spanning = rf"\multicolumn{{{len(block)}}}{{p{{0.9\linewidth}}}}"
        yield rf"{spanning}{{\footnotesize {latex_text(note)}}} \\"
    yield r"\end{tabular}"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(map(latex_text, cells)) + r" \\"


def _character(character: str) -> str:
    if not character.isprintable():
        return " "
    if character in _ESCAPES or character.isascii() or character in _LETTERS:
        return _ESCAPES.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    if character < "\u0180" and parts[0].isascii() and parts[1] in _ACCENTS:
        return character
    return rf"\dedraychar{{{ord(character):04X}}}{{{character}}}"

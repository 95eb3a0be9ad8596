"""The ways in which people save a table. Each writes the same rows, and returns the file."""

import csv
import gzip
import io

import openpyxl


def delimited(rows, delimiter=",", line_end="\n", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end, **options).writerows(rows)
    return text.getvalue()


def with_decimal_commas(rows):
    return [[str(c).replace(".", ",") if isinstance(c, float) else c for c in row] for row in rows]


def with_header(rows, change):
    return [[change(cell) if isinstance(cell, str) else cell for cell in rows[0]], *rows[1:]]


def printed(rows, separator, start="", end=""):
    return [start + separator.join(map(str, row)) + end + "\n" for row in rows]


def markdown(rows):
    header, *body = printed(rows, " | ", "| ", " |")
    return "".join([header, "|---" * len(rows[0]) + "|\n", *body])


def latex(rows):
    header, *body = printed(rows, " & ", end=r" \\")
    return "".join(
        ["\\begin{tabular}{lrr}\n\\toprule\n", header, "\\hline\n", *body, "\\end{tabular}"]
    )


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def titled(rows, title):
    return f"{title}\n\n{delimited(rows)}"


FORMS = {
    "clean": delimited,
    "byte_order_mark": lambda rows: delimited(rows).encode("utf-8-sig"),
    "utf16": lambda rows: delimited(rows).encode("utf-16"),
    "utf16_without_mark": lambda rows: delimited(rows).encode("utf-16-be"),
    "excel_unicode_text": lambda rows: delimited(rows, "\t", "\r\n").encode("utf-16"),
    "cp1252": lambda rows: titled(rows, "Übersicht für März").encode("cp1252"),
    "cp1251": lambda rows: titled(rows, "Исходные данные").encode("cp1251"),
    "gbk": lambda rows: titled(rows, "原始数据表").encode("gbk"),
    "semicolons": lambda rows: delimited(rows, ";"),
    "decimal_commas": lambda rows: delimited(with_decimal_commas(rows), ";"),
    "quoted_decimal_commas": lambda rows: delimited(with_decimal_commas(rows)),
    "tabs": lambda rows: delimited(rows, "\t"),
    "tabs_and_decimal_commas": lambda rows: delimited(with_decimal_commas(rows), "\t"),
    "separator_line": lambda rows: "sep=;\n" + delimited(rows, ";"),
    "all_quoted": lambda rows: delimited(rows, quoting=csv.QUOTE_ALL),
    "padded_header": lambda rows: delimited(with_header(rows, " {}\u00a0 ".format)),
    "upper_case_header": lambda rows: delimited(with_header(rows, str.upper)),
    "title_rows": lambda rows: titled(rows, "Table 3. Data, as of 2024\nSource: own work"),
    "title_cells": lambda rows: delimited([["Table 3"] + [""] * (len(rows[0]) - 1), *rows]),
    "footnote": lambda rows: delimited(rows) + "\nSource: our own survey\n",
    "empty_rows": lambda rows: delimited([[], *rows[:2], [], [""] * 3, [" "], *rows[2:], [], []]),
    "empty_columns": lambda rows: delimited([["", *row, ""] for row in rows]),
    "windows_line_ends": lambda rows: delimited(rows, line_end="\r\n"),
    "mac_line_ends": lambda rows: delimited(rows, line_end="\r"),
    "mixed_line_ends": lambda rows: delimited(rows[:2], line_end="\r\n") + delimited(rows[2:])[:-1],
    "markdown": markdown,
    "latex": latex,
    "gzip": lambda rows: gzip.compress(delimited(rows).encode()),
    "xlsx": lambda rows: workbook(Sheet1=rows),
    "xlsx_text_cells": lambda rows: workbook(Sheet1=with_decimal_commas(rows)),
    "xlsx_with_notes": lambda rows: workbook(
        Notes=[["Read me first"]], Data=[["A title"], [], *([None, *row] for row in rows)]
    ),
}


def write(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def save(folder, stem, rows, form="clean"):
    suffix = "xlsx" if form.startswith("xlsx") else "csv"
    return write(folder / f"{stem}.{suffix}", FORMS[form](rows))


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]

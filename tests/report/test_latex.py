import subprocess

from dedray.report.comparison import comparisons
from dedray.report.latex import latex_table, latex_text
from dedray.report.tables import cost_table, schedule_table, significance_table
from dedray.report.tabular import Column, Table
from tests.browser import program
from tests.report.shapes import awkward_names
from tests.report.studies import MadeUpStudy, small_problem


def test_special_characters_are_escaped():
    assert latex_text("R&D_50% é Ж") == r"R\&D\_50\% é \dedraychar{0416}{Ж}"


def test_a_wide_table_is_split_and_loses_no_column():
    columns = [Column(f"c{index}", f"C{index}", str) for index in range(25)]
    text = latex_table(Table("schedule", columns, [list(range(100, 125))]))
    assert text.count(r"\begin{tabular}") == text.count("\n100 & ") == 3
    assert all(text.count(f"& {value} ") == 1 for value in range(101, 125))


def test_tables_compile_with_booktabs_alone(tmp_path):
    pdflatex = program("pdflatex")
    study = MadeUpStudy(tmp_path / "study")
    awkward_names(study)
    awkward, wide = comparisons(study.add("de", [-1.0], small_problem(units=30)).read())
    alphabet = [[chr(code), chr(code) * 2] for code in range(0x250)]
    tables = [
        cost_table(awkward),
        significance_table(awkward),
        schedule_table(awkward, awkward.best_schedule),
        schedule_table(wide, wide.best_schedule),
        Table("costs", [Column("a", "A"), Column("b", "B")], alphabet, most_rows=len(alphabet)),
    ]
    for index, table in enumerate(tables):
        (tmp_path / f"table{index}.tex").write_text(latex_table(table), encoding="utf-8")
    body = "\n\n".join(rf"\input{{table{index}}}" for index in range(len(tables)))
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    command = [pdflatex, "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "paper"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert r"R\&D\_50\% & 2 & 2 & 100.00" in (tmp_path / "table0.tex").read_text(encoding="utf-8")

import csv
import subprocess
import sys

import numpy as np
import pytest

from dedray.report import sections
from dedray.report.write import convergence_png, write_report
from tests.report import shapes
from tests.report.studies import COMMAND, FAILED, small_problem

pytestmark = pytest.mark.filterwarnings("error")


def exported(study):
    return {path.name for path in (study.store.folder / "report").iterdir()}


@pytest.mark.parametrize(
    ("shape", "phrase"),
    [
        (shapes.one_run, "de solves grid at a cost of $100.00 in one run."),
        (shapes.failed_only, "2 runs of de on grid: KeyError"),
        (shapes.none_feasible, "Violated in interval 2: ramp_up of U1, by 4.00 MW."),
        (shapes.zero_costs, "The best schedule costs $0.00 (de, seed 0)."),
        (shapes.at_the_bound_throughout, "0% above the lower bound"),
        (shapes.no_black_box, "valve_dp solves grid at a median cost of $100.00 over 2 runs."),
        (shapes.largest_system, "the first 100 of 672 rows and the first 110 of 1,004 columns"),
    ],
)
def test_a_study_of_any_shape_gets_a_report(study, shape, phrase):
    shape(study)
    page = write_report(study.read())
    assert phrase in page.read_text(encoding="utf-8")
    assert page.stat().st_size < 2e6
    assert convergence_png(study.read(), "grid").read_bytes().startswith(b"\x89PNG")


def test_a_study_without_runs_says_so(study):
    assert "no runs yet" in write_report(study.read()).read_text(encoding="utf-8")


def test_the_page_works_offline_and_names_stay_text(study, tab):
    shapes.awkward_names(study)
    study.add(shapes.AWKWARD_NAMES[1], [FAILED], small_problem(shapes.AWKWARD_NAMES[1]))
    tab.page.goto(write_report(study.read()).as_uri())
    text = tab.page.inner_text("body")
    assert all(name in text for name in [*shapes.AWKWARD_NAMES, COMMAND, "numpy 2.4.0"])
    assert tab.page.locator("script").count() == 0
    widths = tab.page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) == 7 and min(widths) > 0
    assert (tab.errors, tab.outside_requests) == ([], [])
    tab.page.set_viewport_size({"width": 400, "height": 800})
    assert tab.page.evaluate("document.documentElement.scrollWidth") == 400

    (costs,) = (study.store.folder / "report").glob("r_d_50_*-costs.csv")
    rows = list(csv.DictReader(costs.read_text(encoding="utf-8").splitlines(keepends=True)))
    assert (rows[0]["algo"], float(rows[0]["variance"])) == ("R&D_50%", 6.125)
    assert rows[2]["algo"] == "'=1+1"


def test_exports_replace_those_of_an_earlier_report_and_spare_other_files(study):
    study.add("de", [100.0], small_problem(farms=1))
    first_page = write_report(study.read(), exports=True).read_bytes()
    figures = ["convergence", "gap", "schedule", "weibull-1", "wind-1"]
    tables = ["costs", "schedule", "components", "wind"]
    table_files = {f"grid-{name}.{suffix}" for name in tables for suffix in ("csv", "tex")}
    figure_files = {f"grid-{name}.{suffix}" for name in figures for suffix in ("pdf", "png")}
    assert exported(study) == table_files | figure_files

    (study.store.folder / "report" / "paper.tex").write_text("mine")
    assert write_report(study.read()).read_bytes() == first_page
    assert exported(study) == table_files | {"grid-convergence.png", "paper.tex"}


def test_labels_that_look_alike_get_files_of_their_own(study):
    labels = ["grid", "Grid", "grid!", "../grid", "风", "电", "x" * 300, "x" * 301]
    paths = {convergence_png(study.read(), label) for label in labels}
    assert len({path.name.lower() for path in paths}) == len(labels)
    assert {path.parent for path in paths} == {study.store.folder / "report"}


def test_a_thousand_runs_stay_under_five_megabytes(study):
    rng = np.random.default_rng(0)
    problem = small_problem(farms=1)
    study.add("pso", rng.uniform(100, 120, 500), problem)
    for population in range(500):
        study.add("de", rng.uniform(100, 120, 1), problem, settings={"algo.population": population})
    assert write_report(study.read()).stat().st_size < 5e6


def test_problems_beyond_the_limits_keep_a_table_or_a_row(study, monkeypatch):
    monkeypatch.setattr(sections, "DETAIL_BYTES", 70_000)  # room for one of these problems
    monkeypatch.setattr(sections, "MOST_PROBLEMS", 3)
    for number in range(4):
        study.add("de", [100.0], small_problem(f"grid{number}", emission_price=number))
    page = write_report(study.read()).read_text(encoding="utf-8")
    assert (page.count("The best schedule</h3>"), page.count('"table costs"')) == (1, 3)
    assert "stops after 3 of 4 problems" in page
    assert "grid3" in (study.store.folder / "report" / "overview.csv").read_text()
    assert "grid2-convergence.png" in exported(study)


def test_slow_libraries_load_late_or_never():
    script = (
        "import sys, dedray.report.write as report\n"
        "assert 'matplotlib' not in sys.modules\n"
        "report.warm_up()\n"
        "assert 'matplotlib' in sys.modules\n"
        "assert not {'pandas', 'scipy.stats', 'matplotlib.pyplot'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)

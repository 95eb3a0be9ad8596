"""Putting the page together. Each table and figure is exported as it is placed."""

import base64
import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import jinja2

from dedray.report import finding, tables, wording
from dedray.report.comparison import Comparison, comparisons, overall_ranking
from dedray.report.exports import Exports, export_path
from dedray.report.figures.canvas import Plot, new_axes, report_style
from dedray.report.figures.convergence import convergence_plots
from dedray.report.figures.final_costs import final_cost_plots
from dedray.report.figures.palette import MOST_DRAWN, palette
from dedray.report.figures.schedule import schedule_plot
from dedray.report.figures.sweeps import sweep_plots, sweeps
from dedray.report.figures.wind import MOST_FARMS_DRAWN, wind_plots
from dedray.report.latex import latex_table
from dedray.report.tabular import Table
from dedray.study.folder import Study
from dedray.study.record import RunRecord

# These bound the page's size and the time to write it, whatever the study's shape.
MOST_PROBLEMS = 100
MOST_DETAILED_PROBLEMS = 16
MOST_SWEEPS = 12
DETAIL_BYTES = 2_500_000


@dataclass(frozen=True)
class Image:
    kind: str
    caption: str
    source: str


@dataclass
class Section:
    """A problem's tables and figures, by kind. The page shows them all only if `detailed`."""

    problem: Comparison
    detailed: bool
    tables: dict[str, Table] = field(default_factory=dict)
    images: list[Image] = field(default_factory=list)


def render_page(study: Study, files: Exports) -> str:
    problems = comparisons(study)
    ranking = overall_ranking(problems)
    found = sweeps(problems)
    builder = _Builder(files, problems)
    with report_style():
        plots = sweep_plots(found, builder.palette)
        sweep_images = builder.place_plots(None, plots, shown=MOST_SWEEPS)
        exported = problems if files.every_figure else problems[:MOST_PROBLEMS]
        sections = [builder.section(problem) for problem in exported]
    overall = [tables.overview_table(problems)] if len(problems) > 1 else []
    overall += [tables.rank_table(ranking)] if ranking else []
    return _template().render(
        study=study,
        problems=problems,
        ranking=ranking,
        overall=builder.place_tables(None, overall),
        sweep_images=sweep_images,
        sweeps_left_out=len(found) - len(sweep_images),
        sections=sections[:MOST_PROBLEMS],
        palette=builder.palette,
        errors=Counter(map(_error_line, (run for run in study.runs if run.status == "failed"))),
        versions=_versions(study.runs),
    )


def load_ahead() -> None:
    _template()
    with report_style():
        plot = Plot("convergence", "", new_axes("x", "y", height=1)[0])
        plot.render("svg")
        plot.render("png")


class _Builder:
    def __init__(self, files: Exports, problems: Sequence[Comparison]) -> None:
        self.files = files
        self.palette = palette(problems)
        self._detailed_problems = 0
        self._bytes = 0

    def section(self, problem: Comparison) -> Section:
        detailed = self._detailed_problems < MOST_DETAILED_PROBLEMS and self._bytes < DETAIL_BYTES
        self._detailed_problems += detailed
        found = [tables.cost_table(problem)]
        if problem.tests and problem.best_cost is not None:
            found.append(tables.significance_table(problem))
        plots: list[Iterable[Plot]] = [convergence_plots(problem, self.palette)]
        if not detailed and not self.files.every_figure:
            plots = [itertools.islice(plots[0], 1)]
        elif (schedule := problem.best_schedule) is not None:
            found += [tables.schedule_table(problem, schedule), tables.component_table(problem)]
            found += [tables.wind_table(problem)] if problem.farms else []
            plots += [
                final_cost_plots(problem, self.palette),
                [schedule_plot(problem.problem, schedule)],
                wind_plots(problem.farms[:MOST_FARMS_DRAWN]),
            ]
        images = self.place_plots(problem.label, itertools.chain(*plots), None if detailed else 0)
        placed = self.place_tables(problem.label, found)
        if not detailed:
            return Section(problem, detailed, {"costs": placed["costs"]})
        self._bytes += sum(len(cell) + 20 for t in found for row in t.shown_rows for cell in row)
        return Section(problem, detailed, placed, images)

    def place_tables(self, label: str | None, found: Sequence[Table]) -> dict[str, Table]:
        for table in found:
            for suffix, text in ((".csv", table.csv()), (".tex", latex_table(table))):
                self.files.write(export_path(self.files.study, label, table.kind, suffix), text)
        return {table.kind: table for table in found}

    def place_plots(
        self, label: str | None, plots: Iterable[Plot], shown: int | None
    ) -> list[Image]:
        """Export the plots, and return the first `shown` as images for the page."""
        images = []
        for index, plot in enumerate(plots):
            if shown is None or index < shown:
                source = base64.b64encode(plot.render("svg")).decode()
                self._bytes += len(source)
                images.append(Image(plot.kind, plot.caption, f"data:image/svg+xml;base64,{source}"))
            elif not self.files.every_figure and plot.kind != "convergence":
                break
            for file_format in self._formats(plot):
                path = export_path(
                    self.files.study, label, plot.kind, f".{file_format}", plot.number
                )
                self.files.write(path, plot.render(file_format))
        return images

    def _formats(self, plot: Plot) -> list[str]:
        if self.files.every_figure:
            return ["png", "pdf"]
        return ["png"] if plot.kind == "convergence" else []


def _error_line(run: RunRecord) -> str:
    first_line = (run.error or "").partition("\n")[0]
    return f"{run.algo} on {run.problem}: {first_line[:300]}"


def _versions(runs: Sequence[RunRecord]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for package, version in sorted({pair for run in runs for pair in run.versions.items()}):
        found.setdefault(package, []).append(version)
    return found


@functools.cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("dedray.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.globals.update(
        finding=finding, wording=wording, most_drawn=MOST_DRAWN, most_farms=MOST_FARMS_DRAWN
    )
    return environment.get_template("report.html")

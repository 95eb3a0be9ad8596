"""Writing a study's report. Matplotlib is imported only once there is something to draw."""

from pathlib import Path

from dedray.atomic import write_atomically
from dedray.report.exports import Exports, export_path
from dedray.study.folder import Study


def write_report(study: Study, *, exports: bool = False) -> Path:
    """Write report.html, and under report/ the tables and each problem's convergence plot.

    With `exports`, every figure is written there too, as PDF and PNG.
    """
    from dedray.report.page import render_page

    files = Exports(study, every_figure=exports)
    path = study.folder / "report.html"
    write_atomically(path, render_page(study, files))
    files.remove_stale()
    return path


def convergence_png(study: Study, problem_label: str) -> Path:
    """A problem's convergence plot. Without `exports`, only the first 32 problems have one."""
    return export_path(study, problem_label, "convergence", "png")


def warm_up() -> None:
    """Load the libraries, the fonts and the template ahead of `write_report`."""
    from dedray.report.page import load_ahead

    load_ahead()

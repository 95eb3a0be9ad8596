import io

from rich.console import Console

from dedray.runner.display import Display


def test_long_news_leaves_the_bars_figures_whole_on_a_narrow_terminal():
    screen, display = io.StringIO(), Display()
    display.console = Console(
        file=screen, width=60, force_terminal=True, force_interactive=True, color_system=None,
        _environ={"TERM": "xterm"},
    )  # fmt: skip
    with display.progress(1000):
        display.run_paused("a long name " * 20, 400)
    last = screen.getvalue().rpartition("0/1000 0:00:0")[2]
    assert "-:--:-- a long" in last

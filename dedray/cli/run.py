"""`dedray run`: one job, or a sweep."""

import argparse
import shlex
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from dedray.cli.arguments import parser_with_overrides
from dedray.paths import CONF, EXPERIMENTS


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    parser = parser_with_overrides("run", "Run one job, or a sweep with -m.", _epilog())
    parser.add_argument("--multirun", "-m", action="store_true", help="sweep over a,b,c values")
    parser.add_argument(
        "--cfg", "-c", choices=["job"], help="print the resolved config, and run nothing"
    )
    parser.add_argument("--resolve", action="store_true", help=argparse.SUPPRESS)  # as in Hydra
    return parser.parse_intermixed_args(argv)


def main(argv: Sequence[str]) -> int:
    arguments = parse_arguments(argv)
    if arguments.cfg:
        return _print_config(arguments.overrides, arguments.config_dir)

    from dedray.config.jobs import plan
    from dedray.runner.driver import Driver

    planned = plan(arguments.overrides, arguments.config_dir, arguments.multirun)
    # Ray installs this very handler. With it, clean-up runs whenever the signal comes.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(number))
    try:
        return 0 if Driver(planned, shlex.join(["dedray", "run", *argv])).run() else 1
    except (KeyboardInterrupt, SystemExit) as stop:
        print("\nStopped. Finished runs are kept: the same command goes on.", file=sys.stderr)
        return 128 + (signal.SIGINT if isinstance(stop, KeyboardInterrupt) else signal.SIGTERM)


def _print_config(overrides: Sequence[str], config_dir: Path | None) -> int:
    import yaml

    from dedray.config.jobs import single_point

    print(yaml.safe_dump(single_point(overrides, config_dir).config, sort_keys=False), end="")
    return 0


def _epilog() -> str:
    folders = {f"{group}=": CONF / group for group in ("problem", "algo", "costs")}
    choices = "\n".join(
        f"  {key:<13}{', '.join(sorted(file.stem for file in folder.glob('*.yaml')))}"
        for key, folder in (folders | {"+experiment=": EXPERIMENTS}).items()
    )
    return (
        f"choices:\n{choices}\n\n"
        "other keys (--cfg job prints them all):\n"
        "  seed, budget.evaluations, constraints, problem_file, algo.SETTING, costs.COEFFICIENT,\n"
        "  study, recompute, cluster.address, cluster.max_workers, tracking.uri\n\n"
        "example:\n  dedray run -m algo=bpcde,de,pso,cpso 'seed=range(10)'"
    )

"""What the commands that take config overrides have in common."""

import argparse
from pathlib import Path


def parser_with_overrides(command: str, description: str, epilog: str) -> argparse.ArgumentParser:
    """Read it with `parse_intermixed_args`, so that options and overrides come in any order."""
    parser = argparse.ArgumentParser(
        f"dedray {command}",
        description=description,
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="config overrides")
    parser.add_argument(
        "--config-dir",
        "-cd",
        type=Path,
        metavar="DIR",
        help="a folder with your own algo/, costs/, problem/ or experiment/ files, and their code",
    )
    return parser

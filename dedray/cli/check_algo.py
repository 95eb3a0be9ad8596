"""`dedray check-algo`: the conformance check, for a user's own algorithm."""

from collections.abc import Sequence

from dedray.cli.arguments import parser_with_overrides


def main(argv: Sequence[str]) -> int:
    arguments = parser_with_overrides(
        "check-algo",
        "Check that an algorithm keeps to its interface, and is repeatable from its seed.",
        "example:\n  dedray check-algo --config-dir my_folder algo=mine",
    ).parse_intermixed_args(argv)

    from dedray.config.jobs import single_point, split_shards
    from dedray.search.conformance import check_algorithm
    from dedray.targets import build

    point = single_point(arguments.overrides, arguments.config_dir)
    spec, _ = split_shards(point.config["algo"])
    build(spec, "algo")  # bad settings are bad input, not a finding
    faults = check_algorithm(lambda: build(spec, "algo"))
    print(f"{point.choices['algo']} {'does not conform:' if faults else 'conforms.'}")
    for fault in faults:
        print(f"- {fault}")
    return 1 if faults else 0

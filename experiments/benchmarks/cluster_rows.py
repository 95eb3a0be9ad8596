"""Shards, workers and long sweeps, on the embedded Ray."""

import multiprocessing
import statistics
from collections.abc import Iterator, Sequence

import dedray
from dedray.paths import EXPERIMENTS
from dedray.study.record import RunRecord
from experiments.benchmarks.commands import sweep
from experiments.benchmarks.row import Row

_POPULATION = 400
_HEAVY_GENERATION_SECONDS = 0.1
_LONG_RUN_SECONDS = 2.0
# Sizes are fitted to this machine, this far above the least that a row calls for, so that they
# stay above it when the machine's speed drifts.
_MARGIN = 1.5
# A shared machine's speed drifts, so the two sides take turns and the middle ratio counts.
_ROUNDS = 3
_UNTRACKED = "tracking.enabled=false"


def rows() -> Iterator[Row]:
    yield _two_processes()
    yield _heavy_shards()
    yield from _light_shards()
    yield _two_workers()
    yield from _long_sweep()


def _two_processes() -> Row:
    """No target: how this machine itself scales, to read beside two shards and two workers."""

    def seconds_a_run(processes: int) -> float:
        with multiprocessing.get_context("spawn").Pool(processes) as pool:
            return statistics.mean(pool.map(_plain_run, range(5 * processes))) / processes

    rounds = [(seconds_a_run(1), seconds_a_run(2)) for _ in range(_ROUNDS)]
    one, two = _middle(rounds)
    return Row(
        "the throughput of two plain processes against one, without Ray or MLflow",
        one / two,
        detail=f"a run every {two:.2f} s against {one:.2f} s{_each_ratio(rounds)}",
    )


def _plain_run(seed: int) -> float:
    problem = dedray.load_problem("paper6")
    return dedray.solve(problem, "bpcde", seed=seed, evaluations=10_000_000).seconds


def _heavy_shards() -> Row:
    def job(scenarios: int, generations: int) -> list[str]:
        return [
            f"--config-dir={EXPERIMENTS / 'correlated_wind'}",
            "problem=three_farms",
            "+cost_terms=shortfall",
            f"cost_terms.shortfall.scenarios={scenarios}",
            f"budget.evaluations={generations * _POPULATION}",
        ]

    scenarios = 20_000
    _, trial = sweep(*job(scenarios, 10), _UNTRACKED)
    scenarios = round(scenarios * _MARGIN * _HEAVY_GENERATION_SECONDS / _per_generation(trial))
    rounds = _alone_and_sharded(*job(scenarios, 25), "seed=range(15)")
    alone, sharded = _middle(rounds)
    return Row(
        "two shards against bpcde, with a heavy cost term",
        alone / sharded,
        at_least=1.6,
        detail=f"{alone * 1e3:.0f} ms a generation against {sharded * 1e3:.0f} ms"
        + _each_ratio(rounds),
    )


def _light_shards() -> Iterator[Row]:
    """These have no target. They show where sharding begins to pay."""
    for problem in ("paper6", "ded100"):
        job = f"problem={problem}", "budget.evaluations=40000", "seed=range(3)"
        alone, sharded = _middle(_alone_and_sharded(*job))
        yield Row(
            f"two shards against bpcde, on {problem}",
            alone / sharded,
            detail=f"{alone * 1e3:.2f} ms a generation against {sharded * 1e3:.2f} ms",
        )


def _alone_and_sharded(*overrides: str) -> list[tuple[float, float]]:
    """Seconds a generation, by seed. A sharded run needs both workers, so the two take turns."""
    _, runs = sweep(*overrides, "algo=bpcde,bpcde_sharded", _UNTRACKED, "cluster.max_workers=2")
    runs = sorted(runs, key=lambda run: run.finished_at)
    pairs = list(zip(runs[::2], runs[1::2], strict=True))
    if any((alone.algo, sharded.algo) != ("bpcde", "bpcde_sharded") for alone, sharded in pairs):
        raise RuntimeError("the runs did not take turns")
    if any(alone.cost != sharded.cost for alone, sharded in pairs):
        raise RuntimeError("sharding changed a result")
    return [(_per_generation([alone]), _per_generation([sharded])) for alone, sharded in pairs]


def _two_workers() -> Row:
    budget, count = 2_000_000, 20
    _, trial = sweep(f"budget.evaluations={budget}", _UNTRACKED)
    budget = round(budget * _MARGIN * _LONG_RUN_SECONDS / _seconds(trial))
    job, lengths = (f"budget.evaluations={budget}", f"seed=range({count})"), []

    def span(workers: int) -> float:
        _, runs = sweep(*job, f"cluster.max_workers={workers}")
        lengths.append(_seconds(runs))
        return max(run.finished_at for run in runs) - _first_start(runs)

    rounds = [(span(1), span(2)) for _ in range(_ROUNDS)]
    one, two = _middle(rounds)
    return Row(
        "the throughput of two workers against one",
        one / two,
        at_least=1.8,
        detail=f"{count} runs of {min(lengths):.1f} to {max(lengths):.1f} s: "
        f"{two:.1f} s against {one:.1f} s{_each_ratio(rounds)}",
    )


def _long_sweep() -> Iterator[Row]:
    """Start-up is left out, as it would flatter the longer sweep."""
    times, peaks = [], []
    for count in (100, 1000):
        timed, runs = sweep(f"seed=range({count})", watch_memory=True)
        times.append((timed.ended_at - _first_start(runs)) / count * 1e3)
        peaks.append(timed.peak_bytes / 1e6)
    yield Row(
        "time per run, 1,000 runs against 100",
        times[1] / times[0],
        at_most=1.2,
        detail=f"{times[1]:.0f} ms against {times[0]:.0f} ms",
    )
    yield Row(
        "the driver's peak memory, 1,000 runs against 100",
        peaks[1] / peaks[0],
        at_most=1.2,
        detail=f"{peaks[1]:.0f} MB against {peaks[0]:.0f} MB",
    )


def _middle(rounds: Sequence[tuple[float, float]]) -> tuple[float, float]:
    return sorted(rounds, key=lambda pair: pair[0] / pair[1])[len(rounds) // 2]


def _each_ratio(rounds: Sequence[tuple[float, float]]) -> str:
    return "; by round " + ", ".join(f"{first / second:.2f}" for first, second in rounds)


def _seconds(runs: Sequence[RunRecord]) -> float:
    return statistics.median(run.seconds or 0.0 for run in runs)


def _per_generation(runs: Sequence[RunRecord]) -> float:
    return _seconds(runs) * _POPULATION / (runs[0].evaluations or 0)


def _first_start(runs: Sequence[RunRecord]) -> float:
    return min(run.finished_at - (run.seconds or 0.0) for run in runs)

"""The main job and the paper's experiment, from a wheel, as a newcomer runs them."""

import csv
import json
import os
import subprocess
import sys
import zipfile

import pytest

import dedray
from tests.processes import REPOSITORY, read_rows, run
from tests.tracked import Tracked

pytestmark = pytest.mark.xdist_group("wheel")
ALGOS = ("bpcde", "cpso", "de", "pso")


def files_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Both commands have run here, from a read-only package, with spaces in every path."""
    root = tmp_path_factory.mktemp("wheel") / "a place (with 100% spaces)"
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={root}"]
    subprocess.run(build, cwd=REPOSITORY, check=True, capture_output=True)
    site, work, long = root / "site packages", root / "my work", root / ("long " * 30).strip()
    with zipfile.ZipFile(next(root.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    for file in filter(os.path.isfile, site.rglob("*")):
        file.chmod(0o444)
    long.mkdir()
    # Python's own cache aside, nothing may be written there. That holds for root too.
    env = {"PYTHONPATH": str(site), "TMPDIR": str(long), "PYTHONDONTWRITEBYTECODE": "1"}
    before = files_in(site)
    located = subprocess.check_output(
        [sys.executable, "-c", "import dedray.paths as p; print(p.CONF)"],
        env=os.environ | env,
        cwd=root,
    )
    assert located.decode().startswith(str(site))

    run(work, "-m", "algo=bpcde,de,pso,cpso", "seed=range(10)", env=env)
    run(work, "-m", "+experiment=paper", "tracking.enabled=false", env=env)
    assert files_in(site) == before
    return work


def test_the_main_job_ends_with_forty_audited_runs(folder):
    rows, problem = read_rows(folder), dedray.load_problem("paper6")
    assert [(row["algo"], int(row["seed"])) for row in rows] == [
        (algo, seed) for algo in ALGOS for seed in range(10)
    ]
    for row in rows:
        assert (row["status"], row["feasible"], row["evaluations"]) == (
            "finished",
            "true",
            "200000",
        )
        assert 790_880 < float(row["lower_bound"]) < float(row["cost"])
        run_dir = folder / "outputs" / "default" / row["run_dir"]
        with (run_dir / "schedule.csv").open() as lines:
            header, *table = csv.reader(lines)
        assert header[:7] == ["interval", "U1", "U2", "U3", "U4", "U5", "W1"]
        schedule = [[float(cell) for cell in line[1:7]] for line in table]
        assert dedray.audit(problem, schedule).cost == float(row["cost"])
        result = json.loads((run_dir / "result.json").read_text())
        assert (result["format_version"], result["config"]["seed"]) == (1, int(row["seed"]))


def test_a_seed_gives_the_same_result_on_a_worker_and_here(folder):
    problem = dedray.load_problem("paper6")
    for row in read_rows(folder)[7::10]:
        solution = dedray.solve(problem, row["algo"], seed=int(row["seed"]))
        assert solution.audit.cost == float(row["cost"])


def test_mlflow_holds_every_run_and_a_summary_for_each_algorithm(folder):
    tracked = Tracked(folder)
    tracked.assert_agrees_with(read_rows(folder))
    one = next(run for run in tracked.runs if run.info.run_name == "paper6 de seed 3")
    assert {"problem": "paper6", "algo.population": "400"}.items() <= one.data.params.items()
    components = [cost for key, cost in one.data.metrics.items() if key.startswith("cost_")]
    assert sum(components) == pytest.approx(one.data.metrics["final_cost"])
    history = tracked.client.get_metric_history(one.info.run_id, "best_cost")
    last = max(history, key=lambda point: point.step)
    assert (last.step, last.value) == (200_000, one.data.metrics["final_cost"])
    assert tracked.artifacts(one) == {"result.json", "schedule.csv", "convergence.csv"}

    summary = {row["algo"]: row for row in read_rows(folder, table="summary.csv")}
    assert sorted(run.data.params["algo"] for run in tracked.summaries) == list(ALGOS)
    for logged in tracked.summaries:
        row, metrics = summary[logged.data.params["algo"]], logged.data.metrics
        assert [metrics[key] for key in ("mean_cost", "variance", "min_cost")] == [
            float(row[key]) for key in ("mean", "variance", "best")
        ]
        assert "final_cost" not in metrics
        assert {name.rpartition(".")[2] for name in tracked.artifacts(logged)} == {"html", "png"}


def test_the_papers_experiment_reaches_the_papers_means(folder):
    published = {"bpcde": 795_194, "de": 798_891, "pso": 802_386, "cpso": 799_258}
    summary = {row["algo"]: row for row in read_rows(folder, "paper", "summary.csv")}
    for algo, mean in published.items():
        assert summary[algo]["feasible_runs"] == "10"
        assert float(summary[algo]["mean"]) <= mean, algo

"""The files in a run's folder."""

import numpy as np

from dedray.dispatch.cost import losses
from dedray.dispatch.problem import Array, Problem
from dedray.dispatch.wind import wind_outlook
from dedray.study.csv_text import csv_text


def schedule_csv(problem: Problem, schedule: Array) -> str:
    columns = [*zip(problem.generator_names, schedule.T, strict=True)]
    columns += [("load", np.array(problem.load)), ("loss", losses(problem, schedule))]
    for farm, output in zip(problem.wind_farms, schedule.T[len(problem.units) :], strict=True):
        outlook = wind_outlook(farm, output)
        columns += [(f"{farm.name}_{name}", values) for name, values in outlook.items()]
    names, values = zip(*columns, strict=True)
    rows = np.column_stack(values).tolist()
    return csv_text(["interval", *names], ([index, *row] for index, row in enumerate(rows, 1)))


def convergence_csv(convergence: Array) -> str:
    rows = ([int(evaluations), cost] for evaluations, cost in convergence.tolist())
    return csv_text(["evaluations", "best_cost"], rows)

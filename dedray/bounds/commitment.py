"""The commitment rules of one unit as rows of a mixed-integer program."""

import numpy as np

from dedray.bounds.curves import UnitCost
from dedray.bounds.modes import entry_modes, initial_mode, step_limits
from dedray.bounds.program import Indices, Program
from dedray.bounds.relaxation import SLACK_MW

_MODES = ("on", "off", "starting", "stopping")


def add_commitment(
    program: Program, cost: UnitCost, output: Indices, running: Indices, opens_horizon: bool
) -> None:
    """`output` and `running` are the unit's columns in consecutive intervals."""
    unit, intervals = cost.unit, len(output)
    modes = program.add_columns(np.zeros((intervals, len(_MODES))), 0, 1)
    program.make_integer(modes)
    program.add_rows(1, 1, modes, 1)
    program.add_rows(1, 1, np.column_stack([running, modes[:, _MODES.index("off")]]), 1)
    columns = np.column_stack([output, modes])
    program.add_rows(0, np.inf, columns, [1, -unit.p_min, 0, 0, 0])
    program.add_rows(-np.inf, 0, columns, [1, -cost.ceiling, 0, -unit.p_min, -unit.p_min])

    if opens_horizon and unit.initial_output is not None:
        mode = initial_mode(cost, unit.initial_output, intervals)
        program.add_rows(1, 1, modes[: mode.wait, _MODES.index(mode.name), None], 1)
        known = [unit.initial_output, *(name == mode.name for name in _MODES)]
        columns = np.vstack([program.add_columns(0, known, known), columns])
    elif opens_horizon:
        program.add_rows(1, 1, modes[0, :2], 1)  # on or off
    _add_steps(program, cost, columns)

    for entry in entry_modes(cost, intervals):
        held = columns[:, 1 + _MODES.index(entry.name)]
        for later in range(1, min(entry.wait + 1, len(held))):
            entered = np.column_stack([held[: -later - 1], held[1:-later], held[1 + later :]])
            program.add_rows(0, np.inf, entered, [1, -1, 1])
            if opens_horizon and unit.initial_output is None:
                program.add_rows(0, np.inf, held[[0, later]], [-1, 1])


def _add_steps(program: Program, cost: UnitCost, columns: Indices) -> None:
    """What may follow each row of output, on, off, starting and stopping."""
    unit = cost.unit
    up, down, fastest = step_limits(cost)
    slowest, transition = min(unit.transition_min, unit.p_min), min(fastest, unit.p_min)
    pairs = np.hstack([columns[:-1], columns[1:]])
    before, on, off, starting, stopping, after, _, _, then_starting, then_stopping = np.eye(10)
    rise = up * on + transition * off + min(fastest, max(unit.p_min, up)) * starting
    fall = down * on + transition * stopping
    too_high, too_low = after - before - rise, before - after - fall
    for weights, limit in [
        (too_high, SLACK_MW),
        (too_low, SLACK_MW),
        (too_high + slowest * (stopping + then_stopping), slowest + SLACK_MW),
        (too_low + slowest * (starting + then_starting), slowest + SLACK_MW),
        (then_starting - starting - off, 0),
        (then_stopping - stopping - on, 0),
    ]:
        program.add_rows(-np.inf, limit, pairs, weights)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dedray.cluster.shares import Shares


def settle(seconds_per_row, rows, message=0.0):
    shares = Shares(len(seconds_per_row))
    for _ in range(30):
        parts = shares.split(rows)
        sizes = [len(part) for part in parts]
        seconds = [size * each for size, each in zip(sizes, seconds_per_row, strict=False)]
        shares.learn(sizes, seconds, max([seconds[0], *(each + message for each in seconds[1:])]))
    return parts


@given(st.lists(st.floats(0, 10), min_size=1, max_size=9), st.integers(1, 50))
def test_every_row_is_in_one_part_and_no_part_is_empty(seconds_per_row, count):
    parts = settle(seconds_per_row, np.arange(count))
    assert np.concatenate(parts).tolist() == list(range(count))
    assert len(parts) == min(count, len(seconds_per_row))
    assert all(len(part) for part in parts)


def test_a_shard_of_half_the_speed_gets_half_as_many_rows():
    sizes = [len(part) for part in settle([1, 2, 1], np.arange(500))]
    assert sizes == pytest.approx([200, 100, 200], abs=1)


def test_the_caller_works_on_while_messages_travel():
    own, other = settle([1, 1], np.arange(400), message=40)
    assert 205 < len(own) <= 220
    assert len(other) == 400 - len(own)

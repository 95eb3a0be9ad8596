"""Uniform random numbers inside kernels: SplitMix64 (Steele, Lea and Flood, 2014).

Its whole state is a counter, so a vector of draws takes one step. A stream is a one-element
uint64 array, from `dedray.search.population.random_stream`.
"""

from typing import Any

import numpy as np

from dedray.search.compiled.lanes import WIDTH, Lanes, inlined, lane_numbers, reinterpret

_STEP = np.uint64(0x9E3779B97F4A7C15)
_VECTOR_STEP = np.uint64(int(_STEP) * WIDTH % 2**64)
_FIRST_FACTOR, _SECOND_FACTOR = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_BITS_OF_ONE = np.float64(1).view(np.uint64)

Stream = np.ndarray


@inlined
def _mantissa(counter: Any) -> Any:
    """52 random bits, for one counter or a vector of them."""
    bits = (counter ^ (counter >> np.uint64(30))) * _FIRST_FACTOR
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_FACTOR
    return (bits ^ (bits >> np.uint64(31))) >> np.uint64(12)


@inlined
def uniform(stream: Stream) -> float:
    """A number in [0, 1)."""
    counter = stream[0]
    stream[0] = counter + _STEP
    return np.int64(_mantissa(counter)) * 2.0**-52


@inlined
def below(stream: Stream, limit: int) -> Any:
    """A whole number from 0 to limit - 1."""
    counter = stream[0]
    stream[0] = counter + _STEP
    return np.int64((_mantissa(counter) >> np.uint64(20)) * np.uint64(limit) >> np.uint64(32))


@inlined
def uniform_lanes(stream: Stream) -> Lanes:
    """The next WIDTH numbers that `uniform` would give."""
    counter = stream[0]
    stream[0] = counter + _VECTOR_STEP
    return reinterpret(_mantissa(lane_numbers() * _STEP + counter) ^ _BITS_OF_ONE) - 1.0

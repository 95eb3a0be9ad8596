"""Random numbers for compiled code: SplitMix64 (Steele, Lea and Flood 2014) on a one-word array."""

from typing import Any

import numpy as np

from dedray.search.valve_dp.kernels import inlined_kernel

_GUMBEL = -np.log(-np.log((np.arange(1024) + 0.5) / 1024)).round(9)


def stream_from(rng: np.random.Generator) -> Any:
    return rng.integers(2**64, size=1, dtype=np.uint64)


@inlined_kernel
def uniform(stream: Any) -> float:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(11)) * 2.0**-53  # type: ignore[return-value]


@inlined_kernel
def below(stream: Any, count: int) -> int:
    return int(uniform(stream) * count)


@inlined_kernel
def gumbel(stream: Any) -> float:
    return _GUMBEL[below(stream, len(_GUMBEL))]

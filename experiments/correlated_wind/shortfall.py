"""A cost term of one's own: reserve for a joint shortfall of several correlated wind farms.

The built-in wind cost prices each farm alone, in closed form. Here one farm's surplus covers
part of another's shortfall, so the expectation needs joint scenarios.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

import dedray


class ScenarioShortfall:
    # Lets dedray keep the problem's lower bound, which a negative term would void.
    nonnegative = True

    def __init__(
        self, price: float, correlation: float, shared_surplus: float, scenarios: int, seed: int
    ) -> None:
        if price < 0 or scenarios < 1 or not (0 <= correlation <= 1 and 0 <= shared_surplus <= 1):
            raise ValueError(
                "needs price >= 0, scenarios >= 1, and correlation and shared_surplus in [0, 1]"
            )
        self.price, self.correlation, self.shared_surplus = price, correlation, shared_surplus
        self.scenarios, self.seed = scenarios, seed
        self._sampled_for: dedray.Problem | None = None

    def __call__(self, problem: dedray.Problem, schedule: NDArray[np.float64]) -> float:
        if problem is not self._sampled_for:
            self._available, self._sampled_for = self._sample(problem), problem
        total = 0.0
        for scheduled, available in zip(
            schedule[:, len(problem.units) :], self._available, strict=True
        ):
            missing = scheduled[:, None] - available
            net = np.maximum(missing, self.shared_surplus * missing).sum(axis=0)
            total += np.maximum(net, 0).mean()
        return float(self.price * problem.interval_hours * total)

    def _sample(self, problem: dedray.Problem) -> NDArray[np.float64]:
        """Available MW by interval, farm and scenario, from a Gaussian copula.

        The seed is the term's own, so that every run and every shard sees the same scenarios.
        """
        rng = np.random.default_rng(self.seed)
        size = (problem.intervals, self.scenarios)
        weather = np.sqrt(self.correlation) * rng.standard_normal(size)
        available = np.empty((problem.intervals, len(problem.wind_farms), self.scenarios))
        for index, farm in enumerate(problem.wind_farms):
            normal = weather + np.sqrt(1 - self.correlation) * rng.standard_normal(size)
            shape, scale = dedray.farm_weibull(farm)
            speed = scale[:, None] * (-log_ndtr(-normal)) ** (1 / shape[:, None])
            share = (speed - farm.cut_in_speed) / (farm.rated_speed - farm.cut_in_speed)
            available[:, index] = farm.capacity * share.clip(0, 1) * (speed <= farm.cut_out_speed)
        return available

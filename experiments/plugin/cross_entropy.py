"""An algorithm of your own, as a plug-in: the cross-entropy method."""

import numpy as np


class CrossEntropy:
    """Samples a normal distribution, then moves it towards the best samples."""

    def __init__(self, population=200, elite_share=0.1, learning_rate=0.3):
        if not 0 < elite_share <= 1 or population * elite_share < 2:
            raise ValueError("elite_share must be at most 1, and keep 2 or more of the population")
        if not 0 < learning_rate <= 1:
            raise ValueError("learning_rate must be above 0 and at most 1")
        self.population = population
        self.elite = int(population * elite_share)
        self.learning_rate = learning_rate

    def start(self, dimensions, budget, rng):
        self.rng = rng
        self.mean = np.full(dimensions, 0.5)
        self.spread = np.full(dimensions, 0.3)

    def ask(self):
        noise = self.rng.standard_normal((self.population, len(self.mean)))
        self.samples = np.clip(self.mean + self.spread * noise, 0, 1)
        return self.samples

    def tell(self, fitness):
        best = self.samples[np.argsort(fitness)[: self.elite]]
        distance = np.sqrt(np.mean((best - self.mean) ** 2, axis=0))
        self.spread += self.learning_rate * (distance - self.spread)
        self.mean += self.learning_rate * (best.mean(axis=0) - self.mean)

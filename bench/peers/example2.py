"""Example 2 as a function of the control alone, with the stiffness matrix factored by CHOLMOD."""

import numpy as np

from discrete import Factor

ALPHA, LOWER, UPPER = 1e-3, 0.3, 1.0


def bump(x1, x2):
    return np.sin(np.pi * x1) * np.sin(np.pi * x2)


class Data:
    """The assembled data, which is not timed. The target is 4π²α·bump + the response to the exact control."""

    def __init__(self, problem):
        self.problem = problem
        self.lumped = problem.lumped()
        self.bump_load = problem.load(lambda x1, x2: 4 * np.pi**2 * ALPHA * bump(x1, x2))
        self.exact_load = problem.load(lambda x1, x2: np.clip(2 * bump(x1, x2), LOWER, UPPER))


class ReducedCost:
    """j(u) = ½ yᵀM y − gᵀy + α/2 uᵀM u with K y = M u. Making one factors K and finds the target."""

    def __init__(self, data):
        self.problem, self.mass = data.problem, data.problem.mass
        self.factor = Factor(self.problem.stiffness)
        self.target_load = data.bump_load + self.mass @ self.solve(data.exact_load)

    def solve(self, load):
        return self.problem.extended(self.factor.solve(load[self.problem.interior]))

    def value_and_gradient(self, control):
        weighted = self.mass @ control
        state = self.solve(weighted)
        misfit = self.mass @ state - self.target_load
        value = state @ (misfit - self.target_load) / 2 + ALPHA / 2 * control @ weighted
        return value, ALPHA * weighted + self.mass @ self.solve(misfit)

    def hessian_times(self, direction):
        weighted = self.mass @ direction
        return ALPHA * weighted + self.mass @ self.solve(self.mass @ self.solve(weighted))

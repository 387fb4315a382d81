"""Heat tracking as a function of the control alone, by implicit Euler with one CHOLMOD factor for all the steps."""

import numpy as np

from discrete import Factor

ALPHA, LOWER, UPPER = 1e-3, -2.0, 6.0
DURATION = 0.5


class Data:
    """The assembled data, which is not timed. A history has one row for each step."""

    def __init__(self, problem):
        self.mass = problem.mass
        self.steps = len(problem.control) // len(problem.points)
        self.step = DURATION / self.steps
        self.lumped = np.tile(self.step * problem.lumped(), self.steps)
        x1, x2 = problem.points.T
        self.free = np.flatnonzero(x1 > 0)
        self.initial = x1 * x2
        self.target = np.outer(2 * self.step * np.arange(1, self.steps + 1), x1)
        self.matrix = (self.mass + self.step * problem.whole_stiffness)[self.free][:, self.free]


class ReducedCost:
    """j(u) = τ/2 Σ ‖yₖ − dₖ‖² + α‖uₖ‖² with (M + τK) yₖ = M (yₖ₋₁ + τuₖ)."""

    def __init__(self, data):
        self.data = data
        self.factor = Factor(data.matrix)

    def march(self, start, sources):
        data = self.data
        history = np.zeros(sources.shape)
        for values, source in zip(history, sources):
            values[data.free] = self.factor.solve((data.mass @ (start + data.step * source))[data.free])
            start = values
        return history

    def weighted(self, history):
        return self.data.step * np.concatenate([self.data.mass @ values for values in history])

    def misfit_and_gradient(self, control, initial, target):
        control = control.reshape(self.data.steps, -1)
        misfit = self.march(initial, control) - target
        adjoint = self.march(0, misfit[::-1])[::-1]
        return misfit, self.weighted(ALPHA * control + adjoint)

    def value_and_gradient(self, control):
        misfit, gradient = self.misfit_and_gradient(control, self.data.initial, self.data.target)
        effort = control @ self.weighted(control.reshape(misfit.shape))
        return (misfit.ravel() @ self.weighted(misfit) + ALPHA * effort) / 2, gradient

    def hessian_times(self, direction):
        return self.misfit_and_gradient(direction, 0, 0)[1]

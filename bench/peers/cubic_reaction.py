"""The cubic reaction as a function of the control alone.

State and adjoint start from their last values, and are corrected with one CHOLMOD factor for as long as that is quick.
"""

import numpy as np
import scipy.sparse as sparse

from discrete import Factor

ALPHA, LOWER, UPPER = 1e-3, -10.0, 25.0
STRENGTH = 50
# The relative error of the state and the adjoint, which the line search needs to be far below that of the control.
SOLVE_ACCURACY = 1e-10
# The factor is renewed when a correction is more than this share of the one before.
SLOW = 0.1


class Data:
    """The assembled data, which is not timed."""

    def __init__(self, problem):
        self.problem = problem
        self.lumped = problem.lumped()
        self.target_load = problem.load(lambda x1, x2: 2 * np.sin(np.pi * x1) * np.sin(2 * np.pi * x2))
        values, weights = problem.quadrature()
        self.at_points = values[:, problem.interior]
        self.integrate = (self.at_points.T @ sparse.diags(STRENGTH * weights)).tocsr()


class ReducedCost:
    """j(u) = ½ yᵀM y − gᵀy + α/2 uᵀM u with K y + c(y) = M u."""

    def __init__(self, data):
        self.data, self.problem = data, data.problem
        self.state, self.adjoint = np.zeros((2, len(self.problem.interior)))
        self.lumped = data.lumped[self.problem.interior]
        self.factor = Factor(self.problem.stiffness)

    def renew_factor(self):
        # With the reaction lumped the factor is as sparse as the Laplacian's, and all but exact.
        slope = 3 * STRENGTH * self.state**2 * self.lumped
        self.factor.update(self.problem.stiffness + sparse.diags(slope))

    def settle(self, unknown, reaction, load):
        """Corrects the unknown in place until K·unknown + reaction(unknown) = load."""
        last = np.inf
        for _ in range(100):
            reacting = self.data.integrate @ reaction(self.data.at_points @ unknown)
            correction = self.factor.solve(load - self.problem.stiffness @ unknown - reacting)
            size = np.linalg.norm(correction)
            if size < last:
                unknown += correction
            remaining = size * size / last if last < np.inf else size
            if remaining <= SOLVE_ACCURACY * np.linalg.norm(unknown):
                return
            if size > SLOW * last:
                self.renew_factor()
                size = np.inf
            last = size
        raise ArithmeticError("The equation did not converge.")

    def value_and_gradient(self, control):
        problem, target_load = self.problem, self.data.target_load
        weighted = problem.mass @ control
        self.settle(self.state, lambda y: y * y * y, weighted[problem.interior])
        state = problem.extended(self.state)
        misfit = problem.mass @ state - target_load
        slope = 3 * (self.data.at_points @ self.state) ** 2
        self.settle(self.adjoint, lambda p: slope * p, misfit[problem.interior])
        value = state @ (misfit - target_load) / 2 + ALPHA / 2 * control @ weighted
        return value, ALPHA * weighted + problem.mass @ problem.extended(self.adjoint)

    def hessian_times(self, direction):
        """At the last control. It takes the factor for the Jacobian, which costs iterations but not accuracy."""
        problem = self.problem
        weighted = problem.mass @ direction
        change = self.factor.solve(weighted[problem.interior]).copy()
        curvature = 6 * STRENGTH * self.state * self.adjoint * self.lumped
        load = (problem.mass @ problem.extended(change))[problem.interior] - curvature * change
        return ALPHA * weighted + problem.mass @ problem.extended(self.factor.solve(load))

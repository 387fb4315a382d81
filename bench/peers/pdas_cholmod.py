"""Example 2 by the primal-dual active-set method, with inexact CG on the reduced Hessian."""

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator, cg

from discrete import ACCURACY, read_discretisation, report, time_runs
from example2 import ALPHA, LOWER, UPPER, Data, ReducedCost

problem = read_discretisation()
data = Data(problem)
# How far each Newton step reduces its residual; while the sets still change, more would be wasted.
FORCING = 1e-2


def norm(values):
    return np.sqrt(values @ (data.lumped * values))


def newton_step(cost, inactive, gradient):
    def hessian_times(values):
        direction = np.zeros(len(gradient))
        direction[inactive] = values
        return cost.hessian_times(direction)[inactive]

    hessian = LinearOperator((len(inactive), len(inactive)), hessian_times, dtype=float)
    # The tolerance is given as `atol`, and SciPy's own relative one, whose name has changed, is below it.
    goal = FORCING * np.linalg.norm(gradient[inactive])
    return cg(hessian, -gradient[inactive], atol=goal, M=sparse.diags(1 / data.lumped[inactive]))[0]


def solve():
    cost = ReducedCost(data)
    control = np.full(len(data.lumped), LOWER)
    for iteration in range(100):
        gradient = cost.value_and_gradient(control)[1]
        trial = control - gradient / (ALPHA * data.lumped)
        projected = np.clip(trial, LOWER, UPPER)
        if norm(projected - control) <= ACCURACY * norm(control):
            break
        active = projected != trial
        if np.any(control[active] != projected[active]):
            control[active] = projected[active]
            gradient = cost.value_and_gradient(control)[1]
        inactive = np.flatnonzero(~active)
        control[inactive] += newton_step(cost, inactive, gradient)
    return control, iteration


report(time_runs(solve, problem.control_distance))

"""Example 2 by PETSc TAO's bound-constrained quasi-Newton method, with no iteration limit that it could reach.

The unknown is √w·u, with w the lumped masses over their mean, and the cost is divided by α times that mean. So TAO's
Euclidean norms are L2 norms, and both the unknown and the Hessian are near 1.
"""

import numpy as np
from petsc4py import PETSc

from discrete import read_discretisation, report, time_runs
from example2 import ACCURACY, ALPHA, LOWER, UPPER, Example2, ReducedCost

data = Example2(read_discretisation())
scale = np.sqrt(data.lumped / data.lumped.mean())
cost_unit = ALPHA * data.lumped.mean()


def vector(values):
    return PETSc.Vec().createWithArray(values)


def solve():
    cost = ReducedCost(data)

    def evaluate(_tao, unknown, gradient):
        value, derivative = cost.value_and_gradient(unknown.array_r / scale)
        gradient.array[:] = derivative / (scale * cost_unit)
        return value / cost_unit

    options = PETSc.Options()
    options["tao_max_it"] = options["tao_max_funcs"] = 100_000
    # The default, a diagonal scaling, takes ten times the iterations on a problem that is scaled already.
    options["tao_bqnls_mat_lmvm_scale_type"] = "scalar"
    # Treating unknowns near a bound as active costs iterations here.
    options["tao_bnk_as_type"] = "none"
    tao = PETSc.TAO().create()
    tao.setType("bqnls")
    tao.setObjectiveGradient(evaluate, None)
    tao.setVariableBounds((vector(LOWER * scale), vector(UPPER * scale)))
    tao.setTolerances(gatol=ACCURACY * np.linalg.norm(UPPER * scale), grtol=0, gttol=0)
    tao.setFromOptions()
    unknown = vector(LOWER * scale)
    tao.solve(unknown)
    return unknown.array_r / scale, tao.getIterationNumber()


report(time_runs(solve, data.distance))

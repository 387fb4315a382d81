"""A problem by one of PETSc TAO's methods for bounds, with no iteration limit that it could reach.

The third argument names the module that states the problem, and the fourth the method: bqnls, which is quasi-Newton,
or bnls, which is Newton with CG. The unknown is √w·u, with w the lumped masses over their mean, and the cost is
divided by α times that mean. So TAO's Euclidean norms are L2 norms, and both the unknown and the Hessian are near 1.
"""

import sys
from importlib import import_module

import numpy as np
from petsc4py import PETSc

from discrete import ACCURACY, read_discretisation, report, time_runs

model, method = import_module(sys.argv[3]), sys.argv[4]
problem = read_discretisation()
data = model.Data(problem)
scale = np.sqrt(data.lumped / data.lumped.mean())
cost_unit = model.ALPHA * data.lumped.mean()


def vector(values):
    return PETSc.Vec().createWithArray(values)


def solve():
    cost = model.ReducedCost(data)

    def evaluate(_tao, unknown, gradient):
        value, derivative = cost.value_and_gradient(unknown.array_r / scale)
        gradient.array[:] = derivative / (scale * cost_unit)
        return value / cost_unit

    class Hessian:
        def mult(self, _matrix, direction, product):
            product.array[:] = cost.hessian_times(direction.array_r / scale) / (scale * cost_unit)

    options = PETSc.Options()
    options["tao_max_it"] = options["tao_max_funcs"] = 100_000
    # The default, a diagonal scaling, takes ten times the iterations on a problem that is scaled already.
    options["tao_bqnls_mat_lmvm_scale_type"] = "scalar"
    # Treating unknowns near a bound as active costs iterations here.
    options["tao_bnk_as_type"] = "none"
    # Newton's steps need no matrix, no preconditioner beyond the scaling, and little accuracy.
    options["tao_subset_type"] = "matrixfree"
    options["tao_bnk_pc_type"] = "none"
    options["tao_bnk_ksp_rtol"] = 1e-2
    tao = PETSc.TAO().create()
    tao.setType(method)
    tao.setObjectiveGradient(evaluate, None)
    if method == "bnls":
        hessian = PETSc.Mat().createPython((len(scale), len(scale)), Hessian())
        hessian.setUp()
        tao.setHessian(lambda *_: None, hessian)
    tao.setVariableBounds((vector(model.LOWER * scale), vector(model.UPPER * scale)))
    tao.setTolerances(gatol=ACCURACY * np.linalg.norm(model.UPPER * scale), grtol=0, gttol=0)
    tao.setFromOptions()
    unknown = vector(np.clip(0, model.LOWER, model.UPPER) * scale)
    tao.solve(unknown)
    return unknown.array_r / scale, tao.getIterationNumber()


report(time_runs(solve, problem.control_distance))

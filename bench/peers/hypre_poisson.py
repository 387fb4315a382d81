"""One Poisson solve by CG with BoomerAMG to 1e-10, set-up included, on one core.

The right side is ocpc's optimal control, so that the answer must be ocpc's state. Both PETSc's default settings and
those that hypre's manual recommends are timed.
"""

from petsc4py import PETSc

from discrete import petsc_matrix, read_discretisation, report, time_runs

problem = read_discretisation()
matrix = petsc_matrix(problem.stiffness)
load = PETSc.Vec().createWithArray((problem.mass @ problem.control)[problem.interior])

RECOMMENDED = {"coarsen_type": "HMIS", "interp_type": "ext+i", "P_max": 4}
if problem.points.shape[1] == 3:
    RECOMMENDED.update(strong_threshold=0.5, agg_nl=1)


def solve(prefix):
    solver = PETSc.KSP().create()
    solver.setOptionsPrefix(prefix)
    solver.setOperators(matrix)
    solver.setType("cg")
    solver.getPC().setType("hypre")
    solver.setTolerances(rtol=1e-10)
    solver.setFromOptions()
    state = load.duplicate()
    solver.solve(load, state)
    iterations = solver.getIterationNumber()
    solver.destroy()
    return state.array.copy(), iterations


def measure(prefix, settings):
    for key, value in settings.items():
        PETSc.Options()[f"{prefix}pc_hypre_boomeramg_{key}"] = value
    return time_runs(lambda: solve(prefix), lambda state: problem.distance(problem.extended(state), problem.state))


report({"default": measure("default_", {}), "recommended": measure("recommended_", RECOMMENDED)})

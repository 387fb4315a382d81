"""P1 matrices on a mesh that the benchmark exported, and the timing that the PETSc peers share.

A peer is called with the folder of the export and a number of runs. It prints one JSON object: the seconds of
each run, assembly excluded, and the relative L2 distance of its answer from ocpc's.
"""

import json
import math
import sys
import time
from pathlib import Path

import numpy as np
import scipy.sparse as sparse
from petsc4py import PETSc
from scipy.sparse.csgraph import reverse_cuthill_mckee

CELLS_A_BATCH = 250_000
# The relative error that ocpc promises at its default tolerance.
ACCURACY = 1e-7


class Discretisation:
    """The Laplacian with y = 0 on the boundary, and ocpc's solution on the same nodes.

    In time, the control holds one step after another.
    """

    def __init__(self, folder):
        self.state = np.fromfile(folder / "state.f64")
        self.control = np.fromfile(folder / "control.f64")
        self.points = np.fromfile(folder / "points.f64").reshape(len(self.state), -1)
        self.cells = np.fromfile(folder / "cells.i32", dtype=np.int32).reshape(-1, self.points.shape[1] + 1)
        stiffness, self.mass = assemble(self.points, self.cells)
        # Right angles give entries that are zero but for round-off, which would only slow a solver down.
        stiffness.data[abs(stiffness.data) < 1e-12 * stiffness.data.max()] = 0
        stiffness.eliminate_zeros()
        # K times the coordinates is the integral of the normal against each basis function: zero only inside.
        normals = np.linalg.norm(stiffness @ self.points, axis=1)
        self.interior = in_local_order(stiffness, normals < 1e-6 * normals.max())
        self.whole_stiffness = stiffness
        self.stiffness = stiffness[self.interior][:, self.interior].sorted_indices()

    def extended(self, interior_values):
        values = np.zeros(len(self.points))
        values[self.interior] = interior_values
        return values

    def lumped(self):
        return self.mass @ np.ones(len(self.points))

    def distance(self, values, ours):
        def square(history):
            return sum(row @ (self.mass @ row) for row in history.reshape(-1, len(self.points)))

        return math.sqrt(square(values - ours) / square(ours))

    def control_distance(self, control):
        return self.distance(control, self.control)

    def quadrature(self):
        """The interior degree-2 rule on triangles: the matrix from nodal values to those at its points, and weights."""
        areas, _ = measures_and_gradients(self.points[self.cells])
        shapes = np.tile(np.eye(3) / 2 + 1 / 6, (len(self.cells), 1)).ravel()
        nodes = np.repeat(self.cells, 3, axis=0).ravel()
        return sparse.csr_matrix((shapes, nodes, np.arange(0, len(nodes) + 1, 3))), np.repeat(areas / 3, 3)

    def load(self, function):
        """The integrals of a function against the basis."""
        values, weights = self.quadrature()
        return values.T @ (weights * function(*(values @ self.points).T))


def in_local_order(matrix, chosen):
    """The chosen nodes, renumbered if neighbours lie far apart, as in Gmsh's order: that slows any solver down."""
    entries = matrix.tocoo()
    if abs(entries.row - entries.col).mean() < len(chosen) / 20:
        return np.flatnonzero(chosen)
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
    return order[chosen[order]]


def measures_and_gradients(corners):
    edges = corners[:, 1:] - corners[:, :1]
    dimension = edges.shape[1]
    if dimension == 2:
        normals = edges[:, ::-1, ::-1] * np.array([[1, -1], [-1, 1]])
    else:
        normals = np.cross(edges[:, [1, 2, 0]], edges[:, [2, 0, 1]])
    determinants = np.einsum("ca,ca->c", normals[:, 0], edges[:, 0])
    dual = normals / determinants[:, None, None]
    gradients = np.concatenate([-dual.sum(axis=1, keepdims=True), dual], axis=1)
    return abs(determinants) / math.factorial(dimension), gradients


def assemble(points, cells):
    size, corners = len(points), cells.shape[1]
    unit_mass = (np.eye(corners) + 1) / (corners * (corners + 1))
    total = sparse.csr_matrix((size, size), dtype=complex)
    for start in range(0, len(cells), CELLS_A_BATCH):
        batch = cells[start : start + CELLS_A_BATCH]
        measures, gradients = measures_and_gradients(points[batch])
        # The stiffness and mass entries travel as one complex number, so that duplicates are summed once.
        local = measures[:, None, None] * (gradients @ gradients.transpose(0, 2, 1) + 1j * unit_mass)
        rows, columns = np.repeat(batch, corners, axis=1), np.tile(batch, corners)
        total += sparse.csr_matrix((local.ravel(), (rows.ravel(), columns.ravel())), shape=(size, size))
    return total.real.copy(), total.imag.copy()


def petsc_matrix(matrix):
    result = PETSc.Mat().createAIJ(matrix.shape, csr=(matrix.indptr, matrix.indices, matrix.data))
    result.setOption(PETSc.Mat.Option.SPD, True)
    return result


class Factor:
    """CHOLMOD's factor of a sparse matrix."""

    def __init__(self, matrix):
        self.matrix = petsc_matrix(matrix.sorted_indices())
        self.load, self.solution = self.matrix.createVecs()
        self.factor = PETSc.PC().create()
        self.factor.setOperators(self.matrix)
        self.factor.setType("cholesky")
        self.factor.setFactorSolverType("cholmod")
        self.factor.setUp()

    def update(self, matrix):
        """Factors a matrix of the same pattern, and keeps the ordering and the analysis."""
        self.matrix.setValuesCSR(matrix.indptr, matrix.indices, matrix.data)
        self.matrix.assemble()
        self.factor.setUp()

    def solve(self, load):
        """The result holds until the next solve."""
        self.load.array[:] = load
        self.factor.apply(self.load, self.solution)
        return self.solution.array_r


def read_discretisation():
    return Discretisation(Path(sys.argv[1]))


def time_runs(solve, distance):
    """`solve` gives an answer and an iteration count; `distance` compares that answer with ocpc's."""
    seconds, distances = [], []
    for _ in range(int(sys.argv[2])):
        start = time.perf_counter()
        answer, iterations = solve()
        seconds.append(time.perf_counter() - start)
        distances.append(distance(answer))
    return {"seconds": seconds, "distance": max(distances), "iterations": iterations}


def report(measurement):
    print(json.dumps(measurement))

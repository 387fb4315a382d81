// P1 assembly of a model:
//   minimise ½ yᵀM_y y − gᵀy + ½ uᵀM_u u − hᵀu + Σ wᵢ|uᵢ|   subject to   K y = B u + f,  lower ≤ u ≤ upper.
// Every vector has one entry a node. Outside its part the control has the bounds [0, 0].
import { one, product, zero } from "../support/fields.js";
import { everywhere, wholeBoundary, type Field, type Model, type Part } from "../support/model.js";
import { SparseMatrix } from "./matrix.js";
import { forEachPoint, gradientsOf, type Geometry, type Simplex } from "./simplices.js";

export interface DiscreteProblem {
  /** K is the sum of these two. */
  diffusion: SparseMatrix;
  reaction: SparseMatrix;
  gain: SparseMatrix;
  source: Float64Array;
  /** The nodes without a Dirichlet value, and a vector that holds those values at the others. */
  freeNodes: number[];
  lift: Float64Array;
  stateWeight: SparseMatrix;
  stateLoad: Float64Array;
  controlWeight: SparseMatrix;
  controlLoad: Float64Array;
  sparsity: Float64Array;
  controlNodes: number[];
  lower: Float64Array;
  upper: Float64Array;
  /** The plain mass matrices of the control's part and of the domain, for L2 norms. */
  controlMass: SparseMatrix;
  mass: SparseMatrix;
}

type Term = { part: Part; field: Field };

const members = (geometry: Geometry, part: Part) => geometry[part.of].filter(({ centroid }) => part.contains(centroid));
const nodesOf = (geometry: Geometry, part: Part) => new Set(members(geometry, part).flatMap(({ nodes }) => nodes));

/** Calls `visit` with each quadrature point's share of ∫ field. */
function integrate(geometry: Geometry, terms: Term[], visit: (nodes: number[], share: number, φ: number[]) => void) {
  for (const { part, field } of terms) {
    if (field === zero) continue;
    for (const simplex of members(geometry, part)) {
      forEachPoint(simplex, (point, weight, φ) => visit(simplex.nodes, weight * field.at(point, simplex.centroid), φ));
    }
  }
}

function massMatrix(geometry: Geometry, terms: Term[]): SparseMatrix {
  const matrix = new SparseMatrix(geometry.points.length);
  integrate(geometry, terms, (nodes, share, φ) => {
    nodes.forEach((row, i) => nodes.forEach((column, j) => matrix.add(row, column, share * φ[i] * φ[j])));
  });
  return matrix;
}

function loadVector(geometry: Geometry, terms: Term[]): Float64Array {
  const vector = new Float64Array(geometry.points.length);
  integrate(geometry, terms, (nodes, share, φ) => nodes.forEach((node, i) => (vector[node] += share * φ[i])));
  return vector;
}

function integralOver(cell: Simplex, field: Field): number {
  let total = 0;
  forEachPoint(cell, (point, weight) => (total += weight * field.at(point, cell.centroid)));
  return total;
}

function stiffnessMatrix(geometry: Geometry, diffusion: Model["diffusion"]): SparseMatrix {
  const matrix = new SparseMatrix(geometry.points.length);
  for (const cell of geometry.cells) {
    const gradients = gradientsOf(cell);
    const scalar = Array.isArray(diffusion) ? 0 : integralOver(cell, diffusion);
    const tensor = Array.isArray(diffusion)
      ? diffusion.map((row) => row.map((entry) => integralOver(cell, entry)))
      : cell.centroid.map((_, a) => cell.centroid.map((_, b) => (a === b ? scalar : 0)));
    gradients.forEach((gradient, j) => {
      const flux = tensor.map((row) => row.reduce((sum, entry, b) => sum + entry * gradient[b], 0));
      gradients.forEach((test, i) => {
        const value = flux.reduce((sum, component, a) => sum + component * test[a], 0);
        matrix.add(cell.nodes[i], cell.nodes[j], value);
      });
    });
  }
  return matrix;
}

export function assemble(model: Model, geometry: Geometry): DiscreteProblem {
  const { points } = geometry;
  const { control, tracking, flux = [], linear = [] } = model;
  const onControl = (field: Field) => [{ part: control.part, field }];

  const lift = new Float64Array(points.length);
  const free = new Set(points.keys());
  for (const { part, value } of model.dirichlet) {
    for (const node of nodesOf(geometry, part)) {
      lift[node] = value.at(points[node], points[node]);
      free.delete(node);
    }
  }

  const controlNodes = nodesOf(geometry, control.part);
  if (control.interior) for (const node of nodesOf(geometry, wholeBoundary)) controlNodes.delete(node);
  const bound = (field: Field) => Float64Array.from(points, (s, node) => (controlNodes.has(node) ? field.at(s, s) : 0));

  const tracked = loadVector(
    geometry,
    tracking.map(({ part, weight, target }) => ({ part, field: product(weight, target) })),
  );
  const priced = loadVector(
    geometry,
    linear.map(({ part, weight }) => ({ part, field: weight })),
  );
  return {
    diffusion: stiffnessMatrix(geometry, model.diffusion),
    reaction: massMatrix(geometry, [
      { part: everywhere, field: model.reaction ?? zero },
      ...flux.map(({ part, transfer }) => ({ part, field: transfer })),
    ]),
    gain: massMatrix(geometry, onControl(control.gain)),
    source: loadVector(geometry, [
      { part: everywhere, field: model.source ?? zero },
      ...flux.map(({ part, value }) => ({ part, field: value })),
    ]),
    freeNodes: [...free],
    lift,
    stateWeight: massMatrix(
      geometry,
      tracking.map(({ part, weight }) => ({ part, field: weight })),
    ),
    stateLoad: tracked.map((value, node) => value - priced[node]),
    controlWeight: massMatrix(geometry, onControl(control.weight)),
    controlLoad: loadVector(geometry, onControl(control.reference ? product(control.weight, control.reference) : zero)),
    sparsity: loadVector(geometry, onControl(one)).map((mass) => mass * (control.sparsity ?? 0)),
    controlNodes: [...controlNodes],
    lower: bound(control.lower),
    upper: bound(control.upper),
    controlMass: massMatrix(geometry, onControl(one)),
    mass: massMatrix(geometry, [{ part: everywhere, field: one }]),
  };
}

/** The terms of the cost as written, but for the L1 term, by the degree-2 rule. */
export function smoothCostTerms(model: Model, geometry: Geometry, y: Float64Array, u: Float64Array): number[] {
  const integral = (part: Part, weight: Field, values: Float64Array, offset: Field, power: 1 | 2) => {
    let total = 0;
    for (const simplex of members(geometry, part)) {
      forEachPoint(simplex, (point, share, φ) => {
        const value = simplex.nodes.reduce((sum, node, i) => sum + φ[i] * values[node], 0);
        const deviation = value - offset.at(point, simplex.centroid);
        total += (share * weight.at(point, simplex.centroid) * deviation ** power) / power;
      });
    }
    return total;
  };
  const { control } = model;
  return [
    ...model.tracking.map(({ part, weight, target }) => integral(part, weight, y, target, 2)),
    ...(model.linear ?? []).map(({ part, weight }) => integral(part, weight, y, zero, 1)),
    integral(control.part, control.weight, u, control.reference ?? zero, 2),
  ];
}

// The cost as a function of the control alone, with the Hessian H = BᵀK⁻¹M_y K⁻¹B + M_u.
import type { DiscreteProblem } from "./assemble.js";
import { addTo, Cholesky, dot, plus } from "./matrix.js";

/** Up to this many control unknowns, H is formed and factored as a dense matrix. */
const DENSE_LIMIT = 250;

export class ReducedCost {
  private readonly factor: Cholesky;
  private readonly denseColumns = new Map<number, Float64Array>();

  constructor(readonly problem: DiscreteProblem) {
    this.factor = Cholesky.ofSparse([problem.diffusion, problem.reaction], problem.freeNodes);
  }

  state(u: Float64Array): Float64Array {
    const { source, gain, lift } = this.problem;
    return this.solveRefined(plus(source, 1, gain.times(u)), lift);
  }

  /** p with K p = g − M_y y. */
  adjoint(y: Float64Array): Float64Array {
    const { stateLoad, stateWeight } = this.problem;
    return this.solveRefined(plus(stateLoad, -1, stateWeight.times(y)), new Float64Array(y.length));
  }

  /** M_u u − h − Bᵀp: the gradient of all but the L1 term. */
  gradient(u: Float64Array): Float64Array {
    const { controlWeight, controlLoad, gain } = this.problem;
    return plus(plus(controlWeight.times(u), -1, controlLoad), -1, gain.times(this.adjoint(this.state(u))));
  }

  hessianTimes(v: Float64Array): Float64Array {
    const { controlWeight, stateWeight, gain } = this.problem;
    const observed = stateWeight.times(this.factor.solve(gain.times(v)));
    return plus(controlWeight.times(v), 1, gain.times(this.factor.solve(observed)));
  }

  /** Solves H d = b in the rows and columns `face`; d is zero elsewhere. Its entries may be off by about `slack`. */
  solveOnFace(face: number[], b: Float64Array, slack: number): Float64Array {
    if (this.problem.controlNodes.length > DENSE_LIMIT) return this.conjugateGradients(face, b, slack);
    const rows = face.map((node, i) => {
      const column = this.column(node);
      return Float64Array.from(face.slice(0, i + 1), (other) => column[other]);
    });
    return new Cholesky(face, rows).solve(b);
  }

  private column(node: number): Float64Array {
    const column =
      this.denseColumns.get(node) ?? this.hessianTimes(this.problem.lift.map((_, other) => Number(other === node)));
    this.denseColumns.set(node, column);
    return column;
  }

  /**
   * CG, preconditioned by the diagonal D of M_u. As H ≥ M_u ≥ D/2, the error is at most twice D⁻¹r in D's norm.
   * Each direction is made conjugate to all before it: with a tiny α, round-off would multiply the steps.
   */
  private conjugateGradients(face: number[], b: Float64Array, slack: number): Float64Array {
    const diagonal = Float64Array.from(face, (node) => this.problem.controlWeight.get(node, node));
    const spread = (v: Float64Array) => {
      const full = new Float64Array(b.length);
      face.forEach((node, i) => (full[node] = v[i]));
      return full;
    };
    const onFace = (full: Float64Array) => diagonal.map((_, i) => full[face[i]]);
    const x = new Float64Array(face.length);
    const r = onFace(b);
    const earlier: { direction: Float64Array; image: Float64Array; curvature: number }[] = [];
    let goal = diagonal.reduce((sum, entry) => sum + slack ** 2 * entry, 0);
    while (earlier.length < face.length) {
      const direction = r.map((value, i) => value / diagonal[i]);
      const energy = dot(r, direction);
      if (energy <= goal) break;
      if (earlier.length === 0) goal = Math.max(goal, 1e-20 * energy);
      for (const old of earlier) addTo(direction, -dot(direction, old.image) / old.curvature, old.direction);
      const image = onFace(this.hessianTimes(spread(direction)));
      const curvature = dot(direction, image);
      const length = dot(r, direction) / curvature;
      addTo(x, length, direction);
      addTo(r, -length, image);
      earlier.push({ direction, image, curvature });
    }
    return spread(x);
  }

  /** Iterative refinement on differences, so that a large coefficient on a floating piece costs no digits. */
  private solveRefined(b: Float64Array, start: Float64Array): Float64Array {
    const { diffusion, reaction } = this.problem;
    let x = start;
    for (let pass = 0; pass < 3; pass++) {
      const residual = plus(plus(b, -1, diffusion.timesDifferences(x)), -1, reaction.times(x));
      x = plus(x, 1, this.factor.solve(residual));
    }
    return x;
  }
}

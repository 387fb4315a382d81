// The cost as a function of the control alone, with the Hessian H = BᵀK⁻¹M_y K⁻¹B + M_u.
import type { DiscreteProblem } from "./assemble.js";
import { Cholesky, dot, plus } from "./matrix.js";

/** Up to this many control unknowns, H is formed and factored as a dense matrix. */
export const DENSE_LIMIT = 250;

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

  /** Solves H d = b in the rows and columns `face`; d is zero elsewhere. */
  solveOnFace(face: number[], b: Float64Array): Float64Array {
    if (this.problem.controlNodes.length > DENSE_LIMIT) return this.conjugateGradients(face, b);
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

  /** CG, preconditioned by the diagonal of M_u. The caller refines, so that eight digits a solve are enough. */
  private conjugateGradients(face: number[], b: Float64Array): Float64Array {
    const scaling = new Float64Array(b.length);
    for (const node of face) scaling[node] = 1 / this.problem.controlWeight.get(node, node);
    const precondition = (r: Float64Array) => r.map((value, node) => value * scaling[node]);
    let x: Float64Array = new Float64Array(b.length);
    let r = b;
    let direction: Float64Array = precondition(r);
    let energy = dot(r, direction);
    const goal = energy * 1e-16;
    for (let step = 0; energy > goal; step++) {
      if (step === 50_000) throw new Error("The reference's CG did not converge");
      const image = this.hessianTimes(direction);
      const length = energy / dot(direction, image);
      x = plus(x, length, direction);
      r = plus(r, -length, image);
      const z = precondition(r);
      const next = dot(r, z);
      direction = plus(z, next / energy, direction);
      energy = next;
    }
    return x;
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

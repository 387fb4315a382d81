// The source of one stress problem, as it is being drawn.
import type { Random } from "../harness/random.js";

export const short = (value: number): string => `${Number(value.toPrecision(4))}`;
const sum = (terms: string[]) => terms.join(" + ").replaceAll("+ -", "- ") || "0";

/**
 * Every problem is drawn without dimensions, in the coordinates s1, s2, s3 and the state theta, and written in units.
 * The source has the lengths L, conductivities K and temperatures `rise` over `ambient`, which are 1 and 0 if not SI.
 */
export class Draft {
  /** What the first line names. */
  readonly traits: string[] = [];
  readonly declarations: string[] = [];
  readonly cost: string[] = [];
  /** The terms of the equation's left side, and of its right. */
  readonly operator: string[] = [];
  readonly sources: string[] = [];
  /** Boundary conditions and constraints. */
  readonly conditions: string[] = [];

  readonly si: boolean;
  readonly length: number;

  constructor(
    readonly random: Random,
    readonly dimension: number,
  ) {
    this.si = random.chance(0.3);
    this.length = this.si ? random.pick([0.002, 0.05, 0.3, 10]) : 1;
    if (this.si) this.traits.push("SI units");
    this.declarations.push(
      `param L = ${this.length}`,
      `param K = ${this.si ? random.pick([0.04, 1.4, 15, 237]) : 1}`,
      `param ambient = ${this.si ? 293.15 : 0}`,
      `param rise = ${this.si ? random.pick([5, 60, 400]) : 1}`,
      "state T",
      "let theta = (T - ambient) / rise",
      "let unitFlux = K * rise / L",
      "let unitSource = unitFlux / L",
    );
  }

  /** Something for each axis. */
  perAxis<T>(make: (axis: number) => T): T[] {
    return Array.from({ length: this.dimension }, (_, k) => make(k + 1));
  }

  /** A smooth field between −1 and 1. */
  wave(): string {
    const { random } = this;
    return this.perAxis((k) => `sin(${random.between(2, 8)}*s${k} + ${random.between(0, 3)})`).join(" * ");
  }

  toSource(): string {
    return [
      `# ${this.traits.join("; ")}`,
      ...this.declarations,
      `minimize ${sum(this.cost)}`,
      "subject to",
      `  ${sum(this.operator)} = ${sum(this.sources)}`,
      ...this.conditions.map((line) => `  ${line}`),
      "",
    ].join("\n");
  }
}

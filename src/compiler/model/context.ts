// What one pass over a problem shares.
import { Fields, type Sites } from "../../plan/general-plan.js";
import type { Origin } from "../../plan/values.js";
import type { Range } from "../../syntax/positions.js";
import type { Report } from "../../syntax/report.js";
import { Derivatives } from "../expression/derivatives.js";
import { Graph } from "../expression/graph.js";
import { operandsOf, Uses, type Ref } from "../expression/node.js";
import type { CompileLimits, CurveRequest, MeshFacts, PointsRequest, TableRequest } from "../lowered.js";
import { factsOf } from "../symbols/mesh-facts.js";
import type { Program } from "../symbols/program.js";
import type { Value } from "./value.js";

/** A number that a field gives: an integral, a value at a point, or a sum over sensors. */
export interface NumberOfField extends Sites {
  integrand: Ref;
  at: Range;
  /** For an L1 term: the control, and the weight of its absolute value. */
  kink?: { control: number; weight: Ref };
  /** Whether its points have times of their own. */
  timed?: boolean;
}

/** div(flux) */
export interface Divergence {
  flux: Ref[];
  /** Whether the source writes a coefficient inside div, and whether a minus sign stands before its gradient. */
  explicit: boolean;
  negated: boolean;
  at: Range;
  argument: Range;
}

/** Things to be listed once each, with the first place that asks for them. */
export class Requests<T> {
  readonly list: { request: T; at: Range }[] = [];
  private readonly known = new Map<string, number>();

  indexOf(request: T, at: Range): number {
    const key = JSON.stringify(request);
    if (!this.known.has(key)) this.known.set(key, this.list.push({ request, at }) - 1);
    return this.known.get(key) ?? -1;
  }
}

/** Of the whole problem, with its derivatives and its steps. A limit that is set low holds for single expressions alone. */
export const mostOperations = ({ expressionSize }: CompileLimits) => 4 * Math.max(expressionSize, 1e5);

export class Context {
  readonly graph: Graph;
  readonly derivatives: Derivatives;
  /** The value of each parameter, `let` and input that has been worked out without a fault. */
  readonly values = new Map<string, Value>();
  /** The inputs that an expression takes as a field. */
  readonly usedAsField = new Set<string>();
  readonly tables = new Requests<TableRequest>();
  readonly curves = new Requests<CurveRequest>();
  readonly points = new Requests<PointsRequest>();
  readonly numbers = new Requests<Omit<NumberOfField, "at">>();
  readonly divergences: Divergence[] = [];
  /** Where each response is first written, by its argument. */
  readonly responses = new Map<Ref, Range>();
  readonly origins: Range[] = [];

  /** Undefined while the mesh is still to be read. */
  readonly mesh: MeshFacts | undefined;
  /** Whether the groups are the sides of the source's own shape. */
  readonly hasOwnSides: boolean;

  constructor(
    readonly program: Program,
    readonly report: Report,
    readonly limits: CompileLimits,
    given: MeshFacts | null,
    /** The data files that have a column of times. */
    readonly timedFiles: readonly string[] = [],
  ) {
    this.graph = new Graph(mostOperations(limits));
    this.derivatives = new Derivatives(this.graph);
    this.mesh = given ?? factsOf(program);
    this.hasOwnSides = given === null && this.mesh !== undefined;
  }

  get stateName(): string {
    return this.program.state?.name.text ?? "y";
  }

  /** That of the first field control, or else of the first. */
  get controlName(): string {
    const { controls } = this.program;
    return (controls.find(({ uniform }) => !uniform) ?? controls.at(0))?.name.text ?? "u";
  }

  /** The most that it may be, while the mesh is still to be read. */
  get dimension(): number {
    return this.mesh?.dimension ?? 3;
  }

  /** The state, its value a step before, or a derivative of one along axis `derivative` − 1. */
  state(derivative = 0, field: number = Fields.state): Ref {
    const uses = Uses.state | Uses.position | (this.program.time ? Uses.instant : 0) | (derivative ? Uses.gradient : 0);
    return this.graph.node(["field", field, derivative], uses, 1);
  }

  control(index: number): Ref {
    const { uniform, steady } = this.program.controls[index];
    const uses = Uses.control | (this.program.time && !steady ? Uses.instant : 0);
    if (uniform) return this.graph.node(["uniform", index], uses, 1);
    return this.graph.node(["field", Fields.firstControl + index, 0], uses | Uses.position, 1);
  }

  /** The control that a leaf is the value or a derivative of. */
  controlOf(ref: Ref): number | undefined {
    const node = this.graph.nodes[ref];
    if (node[0] === "uniform") return node[1];
    return (node[0] === "field" || node[0] === "magnitude") && node[1] >= Fields.firstControl
      ? node[1] - Fields.firstControl
      : undefined;
  }

  /** The controls that a value holds, outside any number. */
  controlsIn(root: Ref): Set<number> {
    return new Set(this.graph.within(root, Uses.control).flatMap((ref) => this.controlOf(ref) ?? []));
  }

  /** The controls that any of the values holds, within its numbers too. */
  controlsBelow(roots: Ref[]): Set<number> {
    const found = new Set<number>();
    const refs = new Set(roots);
    for (const ref of refs) {
      if (!(this.graph.uses(ref) & Uses.control)) continue;
      const node = this.graph.nodes[ref];
      const control = this.controlOf(ref);
      if (control !== undefined) found.add(control);
      for (const inner of node[0] === "number" ? [this.number(node[1]).integrand] : operandsOf(node)) refs.add(inner);
    }
    return found;
  }

  number(index: number): NumberOfField {
    const { request, at } = this.numbers.list[index];
    return { ...request, at };
  }

  origin(at: Range): Origin {
    return this.origins.push(at) - 1;
  }

  brief(at: Range): string {
    return this.report.source.brief(at);
  }

  requireFinite(value: number | undefined, at: Range): void {
    if (value === undefined || Number.isFinite(value)) return;
    this.report.refuse("not-finite", { detail: `a constant in ${this.brief(at)} is ${shown(value)}` }, at);
  }

  /** inside(a boundary part) is zero in every cell, which is never what was meant. */
  requireMeaningOn(kind: "cells" | "facets", value: Ref, at: Range): void {
    if (kind === "facets" || !(this.graph.uses(value) & Uses.boundaryPart)) return;
    this.report.refuse(
      "misplaced-dependence",
      { text: this.brief(at), on: "boundary part", site: "an integral over cells" },
      at,
    );
  }

  /** Refuses a value of the wrong shape. A decimal comma is a common cause, since it splits a number in two. */
  mismatch(at: Range, expected: string, hint?: string): never {
    const split = /(?<![\w.])(\d+),(\d+)/.exec(
      this.report.source.text.slice(Math.max(0, at.start - 20), at.end).slice(0, 400),
    );
    const comma = split && `if ${split[0]} is one number, write ${split[1]}.${split[2]}`;
    const hints = [hint, comma].filter(Boolean).join("; ");
    this.report.refuse("wrong-type", { expected, found: this.brief(at), hint: hints || undefined }, at);
  }
}

/** To six digits, and in the language's own words for what is not finite. */
export function shown(value: number): string {
  if (Number.isFinite(value)) return String(Number(value.toPrecision(6)));
  return Number.isNaN(value) ? "not a number" : value > 0 ? "inf" : "-inf";
}

// What one pass over a problem shares.
import type { Origin } from "../plan/assembly-plan.js";
import type { Range } from "../syntax/positions.js";
import type { Report } from "../syntax/report.js";
import { factsOf } from "./domain.js";
import { Graph, type Ref } from "./graph.js";
import type { CompileLimits, MeshFacts, TableRequest } from "./lowered.js";
import type { Program } from "./program.js";
import type { Value } from "./value.js";

export class Context {
  readonly graph = new Graph();
  /** The value of each parameter, `let` and input that has been worked out without a fault. */
  readonly values = new Map<string, Value>();
  readonly tables = new Map<string, { index: number; request: TableRequest; at: Range }>();
  /** Where each response is first written, by its node. */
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
  ) {
    this.mesh = given ?? factsOf(program);
    this.hasOwnSides = given === null && this.mesh !== undefined;
  }

  get stateName(): string {
    return this.program.state?.name.text ?? "y";
  }

  get controlName(): string {
    return this.program.control?.name.text ?? "u";
  }

  origin(at: Range): Origin {
    return this.origins.push(at) - 1;
  }

  brief(at: Range): string {
    return this.report.source.brief(at);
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

// Gathers the integrals of the plan, and refuses those whose constants are wrong whatever the mesh.
import type { Integral, PartRef, Placed, Role } from "../plan/assembly-plan.js";
import type { Range } from "../syntax/positions.js";
import type { Context } from "./context.js";
import { Uses, type Ref } from "./graph.js";
import type { Parts } from "./parts.js";

/** To six digits, and in the language's own words for what is not finite. */
export function shown(value: number): string {
  if (Number.isFinite(value)) return String(Number(value.toPrecision(6)));
  return Number.isNaN(value) ? "not a number" : value > 0 ? "inf" : "-inf";
}

export function requireFinite(context: Context, value: number | undefined, at: Range): void {
  if (value === undefined || Number.isFinite(value)) return;
  context.report.refuse("not-finite", { detail: `a constant in ${context.brief(at)} is ${shown(value)}` }, at);
}

export function placed(context: Context, value: Ref, at: Range): Placed {
  requireFinite(context, context.graph.number(value), at);
  return { value, origin: context.origin(at) };
}

export class Integrals {
  private readonly all: Integral[] = [];
  private readonly constants = new Map<string, Integral>();

  constructor(
    private readonly context: Context,
    private readonly parts: Parts,
  ) {}

  /** Constants of one role and part become one integral, which the addon can treat as a multiple of a mass matrix. */
  add(role: Role, part: PartRef, value: Ref, at: Range): void {
    const { graph } = this.context;
    if (value === graph.zero) return;
    const integral = { role, part, ...placed(this.context, value, at) };
    const number = graph.number(value);
    const earlier = number === undefined ? undefined : this.constants.get(`${role} ${part}`);
    if (earlier) {
      earlier.value = graph.binary("add", earlier.value, value);
      requireFinite(this.context, graph.number(earlier.value), at);
      if ((number ?? 0) < 0) earlier.origin = integral.origin;
    } else {
      if (number !== undefined) this.constants.set(`${role} ${part}`, integral);
      this.all.push(integral);
    }
  }

  /** An integral over `part`, of which only what lies in the control's part counts. */
  addForControl(role: Role, part: PartRef, value: Ref, at: Range): void {
    this.add(role, this.parts.ofControl(), this.restricted(value, part), at);
  }

  /** The value in `part`, and zero in the rest of the control's part. */
  restricted(value: Ref, part: PartRef): Ref {
    const { graph } = this.context;
    if (this.parts.covers(part, this.parts.ofControl())) return value;
    requireFinite(this.context, graph.number(value), this.context.origins[this.parts.list[part].origin]);
    return graph.select(this.parts.inside(part), value, graph.zero);
  }

  list(role?: Role): Integral[] {
    return this.all.filter((each) => each.value !== this.context.graph.zero && (!role || each.role === role));
  }

  /** A negative constant of this role that no other integral can make up for. */
  negative(role: Role): { value: string; at: Range } | undefined {
    const { graph, origins } = this.context;
    for (const kind of ["cells", "facets"]) {
      const peers = this.list(role).filter(({ part }) => this.parts.kind(part) === kind);
      const values = peers.map(({ value }) => graph.number(value) ?? Infinity);
      const gain = values.reduce((sum, value) => sum + Math.max(value, 0), 0);
      const worst = values.findIndex((value) => value + gain < 0);
      if (worst >= 0) return { value: shown(values[worst]), at: origins[peers[worst].origin] };
    }
    return undefined;
  }
}

/** inside(a boundary part) is zero in every cell, which is never what was meant. */
export function requireMeaningOn(context: Context, kind: "cells" | "facets", value: Ref, at: Range): void {
  if (kind === "facets" || !(context.graph.uses(value) & Uses.boundaryPart)) return;
  context.report.refuse(
    "misplaced-dependence",
    { text: context.brief(at), on: "boundary part", site: "an integral over cells" },
    at,
  );
}

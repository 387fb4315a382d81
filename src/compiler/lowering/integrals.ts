// Gathers the integrals of the plan, and refuses those whose constants are wrong whatever the mesh.
import type { Integral, Role } from "../../plan/assembly-plan.js";
import type { PartRef } from "../../plan/values.js";
import type { Range } from "../../syntax/positions.js";
import { shown, type Context } from "../model/context.js";
import { type Ref } from "../expression/node.js";
import type { Parts } from "../model/parts.js";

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
    this.context.requireFinite(graph.number(value), at);
    const integral = { role, part, value, origin: this.context.origin(at) };
    const number = graph.number(value);
    const earlier = number === undefined ? undefined : this.constants.get(`${role} ${part}`);
    if (earlier) {
      earlier.value = graph.binary("add", earlier.value, value);
      this.context.requireFinite(graph.number(earlier.value), at);
      if ((number ?? 0) < 0) earlier.origin = integral.origin;
    } else {
      if (number !== undefined) this.constants.set(`${role} ${part}`, integral);
      this.all.push(integral);
    }
  }

  /** An integral over `part`, of which only what lies in the control's part counts. */
  addForControl(role: Role, part: PartRef, value: Ref, at: Range): void {
    this.add(role, this.parts.ofControl(0), this.restricted(value, part), at);
  }

  /** The value in `part`, and zero in the rest of the control's part. */
  private restricted(value: Ref, part: PartRef): Ref {
    const { graph } = this.context;
    if (this.parts.covers(part, this.parts.ofControl(0))) return value;
    this.context.requireFinite(graph.number(value), this.context.origins[this.parts.list[part].origin]);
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

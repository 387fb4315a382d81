// Sets of cells and of boundary facets, each listed once.
import type { Part } from "../../plan/assembly-plan.js";
import type { PartRef } from "../../plan/values.js";
import { GRID_SIDES } from "../../syntax/builtins.js";
import type { Range } from "../../syntax/positions.js";
import { Uses, type Ref } from "../expression/node.js";
import type { Context } from "./context.js";

export type Kind = Part["of"];
type Selection = Part extends infer P ? (P extends Part ? Omit<P, "of" | "name" | "origin"> : never) : never;

export class PartList {
  readonly list: Part[] = [];
  readonly domain: PartRef;
  private readonly known = new Map<string, PartRef>();

  constructor(protected readonly context: Context) {
    this.domain = this.add("cells", { select: "all" }, "the domain", context.program.domain ?? { start: 0, end: 0 });
  }

  kind(part: PartRef): Kind {
    return this.list[part].of;
  }

  inside(part: PartRef): Ref {
    if (part === this.domain) return this.context.graph.one;
    return this.context.graph.node(
      ["inside", part],
      Uses.position | (this.kind(part) === "facets" ? Uses.boundaryPart : 0),
    );
  }

  /** True only if it is plain without the mesh. The parts must be of one kind. */
  covers(outer: PartRef, inner: PartRef): boolean {
    const part = this.list[outer];
    return outer === inner || part.select === "all" || (part.select === "union" && part.parts.includes(inner));
  }

  /** The sides of a grid that make up a part, which cannot overlap; undefined stands for anything else. */
  sidesOf(ref: PartRef): (number | undefined)[] {
    const part = this.list[ref];
    return (
      part.select === "union" && part.parts.length <= GRID_SIDES.length
        ? part.parts.map((member) => this.list[member])
        : [part]
    ).map((member) => (member.select === "group" && this.context.hasOwnSides ? member.group : undefined));
  }

  protected union(kind: Kind, members: PartRef[], name: string, at: Range): PartRef {
    const parts = [...new Set(members)].sort((a, b) => a - b);
    return parts.length === 1 ? parts[0] : this.add(kind, { select: "union", parts }, name, at);
  }

  protected add(of: Kind, selection: Selection, name: string, at: Range): PartRef {
    const key = JSON.stringify([of, selection]);
    const known = this.known.get(key);
    if (known !== undefined) return known;
    this.known.set(key, this.list.length);
    return this.list.push({ of, name, origin: this.context.origin(at), ...selection }) - 1;
  }
}

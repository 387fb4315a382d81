// The part that an expression names.
import { closest } from "../../diagnostics/suggest.js";
import type { PartRef } from "../../plan/values.js";
import { GRID_SIDES, POLYGON_SIDES } from "../../syntax/builtins.js";
import type { Range } from "../../syntax/positions.js";
import { ABANDONED } from "../../syntax/report.js";
import { nodesOf, normalized, withoutBrackets, type Expression } from "../../../grammar/tree.js";
import { checkedArguments } from "./arguments.js";
import type { Context } from "./context.js";
import type { Expressions } from "./expressions.js";
import type { Control } from "../symbols/program.js";
import type { Ref } from "../expression/node.js";
import { PartList, type Kind } from "./part-list.js";
import { SITES } from "./site.js";

/** A group may be of cells or of facets, and a mesh may have both under one name. The place of use decides. */
interface Wish {
  need?: Kind;
  prefer?: Kind;
}

/** What a word, a quoted name or group(n) may refer to. */
type Candidates = Partial<Record<Kind, (name: string) => PartRef>>;

type GroupTest = (group: { name: string | null; tag: number | null }) => boolean;

const TRUTHS = new Set(["lt", "le", "eq", "ne", "and", "or", "not", "inside", "select"]);

export interface Evaluator extends Expressions {
  readonly parts: Parts;
}

export class Parts extends PartList {
  readonly declared = new Map<string, PartRef>();
  /** Undefined if the statement has a fault. */
  private readonly ofStatement = new Map<Control["statement"], PartRef | undefined>();

  constructor(
    context: Context,
    private readonly evaluator: Expressions,
  ) {
    super(context);
  }

  ofControl(index: number): PartRef {
    const { statement } = this.context.program.controls[index];
    if (!this.ofStatement.has(statement))
      this.ofStatement.set(statement, undefined).set(statement, this.resolveFor(statement));
    const part = this.ofStatement.get(statement);
    if (part === undefined) throw ABANDONED;
    return part;
  }

  resolve(expression: Expression, wish: Wish, name = this.context.brief(expression)): PartRef {
    const kind = wish.need ?? this.kindOf(expression, wish);
    const inner = withoutBrackets(expression);
    const candidates = this.candidates(inner);
    if (candidates) {
      const make = candidates[kind];
      return make
        ? make(name)
        : this.context.report.refuse("wrong-part-kind", { text: this.context.brief(inner), need: kind }, inner);
    }
    if (inner.kind === "logic" && inner.operators[0] === "or") {
      const members = inner.operands.map((each) => this.context.report.attempt(() => this.member(each, kind)));
      if (members.includes(undefined)) throw ABANDONED;
      if (members.every((member) => member !== null)) return this.union(kind, members as PartRef[], name, expression);
    }
    return this.add(kind, { select: "where", value: this.indicator(inner, kind) }, name, expression);
  }

  /** The names that a message can offer. */
  available(): string[] {
    const groups = (this.context.mesh?.groups ?? []).map(({ name, tag }) => groupLabel(name, tag));
    const declared = [...this.context.program.declarations.values()].filter(
      ({ kind }) => kind === "region" || kind === "boundary",
    );
    return [...new Set([...declared.map(({ name }) => name.text), "boundary", ...groups])];
  }

  private resolveFor({ names, part, uniform }: Control["statement"]): PartRef {
    const context: Context = this.context;
    if (!part) return this.domain;
    if (uniform)
      context.mismatch(
        part,
        "no part",
        `a uniform control is one number; write ${names[0].text} * inside(${context.brief(part)}) where it acts`,
      );
    const isOwn = (node: Expression) => node.kind === "name" && names.some(({ name }) => name === node.name);
    const isInCondition = context.program.relations.some(
      ({ left, right, part }) => part && right && [left, right].flatMap(nodesOf).some(isOwn),
    );
    return this.resolve(part, { prefer: isInCondition ? "facets" : "cells" });
  }

  private member(expression: Expression, kind: Kind): PartRef | null {
    return this.candidates(withoutBrackets(expression)) ? this.resolve(expression, { need: kind }) : null;
  }

  private kindOf(expression: Expression, { prefer }: Wish): Kind {
    const found = this.leaves(expression).map((leaf) => this.candidates(leaf) ?? {});
    const definite = found.find(({ cells, facets }) => !cells !== !facets);
    if (definite) return definite.cells ? "cells" : "facets";
    if (!prefer && this.context.mesh && found.some(({ cells }) => cells)) {
      this.context.report.refuse("ambiguous-part", { text: this.context.brief(expression) }, expression);
    }
    return prefer ?? "cells";
  }

  private leaves(expression: Expression): Expression[] {
    const inner = withoutBrackets(expression);
    if (inner.kind === "logic") return inner.operands.flatMap((operand) => this.leaves(operand));
    return inner.kind === "prefix" && inner.operator === "not" ? this.leaves(inner.operand) : [inner];
  }

  /** A condition on the centroid, in which a part stands for being inside it. */
  private indicator(expression: Expression, kind: Kind): Ref {
    const { graph } = this.context;
    const inner = withoutBrackets(expression);
    if (this.candidates(inner)) return this.inside(this.resolve(inner, { need: kind }));
    if (inner.kind === "prefix" && inner.operator === "not")
      return graph.unary("not", this.indicator(inner.operand, kind));
    if (inner.kind === "logic") {
      if (inner.operators[0] === "and") this.requireOverlap(inner.operands, inner);
      return inner.operands
        .map((each) => this.indicator(each, kind))
        .reduce((a, b) => graph.binary(inner.operators[0], a, b));
    }
    const ref = this.evaluator.field(inner, kind === "cells" ? SITES.region : SITES.boundary);
    const isCondition = inner.kind === "comparison" || TRUTHS.has(graph.nodes[ref][0]);
    const isSwitch = inner.kind !== "number" && (ref === graph.zero || ref === graph.one);
    if (isCondition || isSwitch) return ref;
    const hint = inner.kind === "number" ? `a numbered group of the mesh is group(${inner.value})` : undefined;
    return this.context.mismatch(inner, "a part, or a condition such as x1 < 0.5", hint);
  }

  /** "left and right" is English for what the language calls left or right. */
  private requireOverlap(operands: Expression[], at: Range): void {
    const names = operands.flatMap((each) => (each.kind === "name" ? [each.name] : []));
    const sides = new Set(names.filter((name) => isSide(name) && !this.context.program.declarations.has(name)));
    if (sides.size > 1) this.context.report.refuse("disjoint-parts", { sides: [...sides] }, at);
  }

  /** Undefined if the expression names no part and may be a value. */
  private candidates(at: Expression): Candidates | undefined {
    const inMesh = (matches: GroupTest) => this.groups(at, matches) ?? this.refuseUnknown(at, matches);
    if (at.kind === "text") return inMesh(({ name }) => name !== null && normalized(name) === normalized(at.value));
    if (at.kind === "call" && at.callee.name === "group") {
      const wanted = this.evaluator.number(checkedArguments(this.context, at)[0], "a group's number");
      return inMesh(({ tag }) => tag === wanted);
    }
    if (at.kind !== "name") return undefined;

    const declared = this.context.program.declarations.get(at.name)?.kind;
    if (declared === "region" || declared === "boundary" || declared === "broken") {
      const part = this.declared.get(at.name);
      if (part === undefined) throw ABANDONED;
      return { [this.kind(part)]: () => part };
    }
    if (at.name === "boundary") return { facets: () => this.add("facets", { select: "all" }, "boundary", at) };
    const facets =
      isSide(at.name) && (!declared || this.context.mesh)
        ? this.groups(at, ({ name }) => name === at.name)?.facets
        : undefined;
    if (facets) return { facets };
    if (declared || this.evaluator.axisOf(at.name) !== undefined) return undefined;
    return at.name === "domain" ? { cells: () => this.domain } : this.refuseUnknown(at);
  }

  private groups(at: Range, matches: GroupTest): Candidates | undefined {
    const { mesh } = this.context;
    if (!mesh) {
      const standIn = (kind: Kind) => (name: string) =>
        this.add(kind, { select: "group", group: -1 - at.start }, name, at);
      return { cells: standIn("cells"), facets: standIn("facets") };
    }
    const found: Candidates = {};
    for (const kind of ["cells", "facets"] as const) {
      const indices = mesh.groups.flatMap((group, index) => (group.of === kind && matches(group) ? [index] : []));
      if (indices.length === 0) continue;
      found[kind] = (name) =>
        this.union(
          kind,
          indices.map((group) => this.add(kind, { select: "group", group }, name, at)),
          name,
          at,
        );
    }
    return found.cells || found.facets ? found : undefined;
  }

  private refuseUnknown(at: Expression, matches?: GroupTest): never {
    const context: Context = this.context;
    if (context.report.full) throw ABANDONED;
    const [text, available] = [context.brief(at), this.available()];
    const bare = (label: string) => label.replaceAll('"', "");
    const near = at.kind === "call" ? undefined : closest(bare(text), available.map(bare));
    const meant = available.find((label) => bare(label) === near);
    const unusable =
      matches && context.mesh?.unusable?.find((each) => matches(each) || (each.name ?? each.tag) === null);
    const meshIsRead = context.mesh !== undefined;
    context.report.refuse("unknown-part", { text, available, meant, meshIsRead, reason: unusable?.reason }, at);
  }
}

function isSide(name: string): boolean {
  return GRID_SIDES.includes(name) || POLYGON_SIDES.includes(name);
}

/** A group as a source would write it. Only groups that ocpc makes have no number. */
export function groupLabel(name: string | null, tag: number | null): string {
  if (name === null) return `group(${tag})`;
  return tag === null && isSide(name) ? name : `"${name}"`;
}

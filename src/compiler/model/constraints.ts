// Inequalities, and equalities between numbers.
import { withoutBrackets, nodesOf, type Relation } from "../../../grammar/tree.js";
import type { PartRef } from "../../plan/values.js";
import type { Range } from "../../syntax/positions.js";
import { OPERATORS, UNKNOWN, Uses, type Ref } from "../expression/node.js";
import type { Context } from "./context.js";
import { checkUses } from "./misplaced.js";
import { atOneInstant } from "./numbers.js";
import type { Evaluator } from "./parts.js";
import { asField } from "./shapes.js";
import { SITES } from "./site.js";

/** value ≤ 0, or = 0. */
export interface Limit {
  value: Ref;
  /** If it bounds one control by data. */
  lone?: { control: number; bound: Ref };
  /** For a pointwise one: where it holds, and whether only at the end of time. */
  nodes?: { part: PartRef; isFinal: boolean };
}

/** One line. */
export interface Constraint {
  at: Range;
  equality: boolean;
  limits: Limit[];
}

export function equalityOf(context: Context, difference: Ref, at: Relation): Constraint {
  requireUnknown(context, [difference], at);
  return { at, equality: true, limits: [{ value: difference }] };
}

/** A line that has no equals sign. */
export function inequalityOf(evaluator: Evaluator, at: Relation): Constraint {
  const context: Context = evaluator.context;
  const { graph } = context;
  const chain = withoutBrackets(at.left);
  const refuse = (hint: string) => context.report.refuse("not-an-equation", { hint }, at);
  const kinds = new Set(
    nodesOf(chain).map((node) => node.kind === "name" && context.program.declarations.get(node.name)?.kind),
  );
  if (chain.kind === "logic")
    return refuse(
      kinds.has("state") || kinds.has("control")
        ? "write one constraint a line"
        : "name a condition with region or boundary",
    );
  if (chain.kind !== "comparison") {
    return refuse(
      /^[-−–]/.test(context.brief(at)) && !kinds.has("state")
        ? "to go on from the line above, end that line with the minus sign"
        : "a line without a keyword must be the equation, a boundary condition or a constraint, with two sides",
    );
  }
  if (chain.operators.includes("==")) refuse("write = here; == is for comparisons");
  if (chain.operators.includes("!=")) refuse("a constraint takes <=, >= or =");

  const sides = evaluator.values(chain.operands, SITES.constraint).map((side) => asField(context, side).ref);
  const pairs = chain.operators.flatMap((operator, i) =>
    operator.startsWith("<")
      ? smoothPairs(context, sides[i], sides[i + 1])
      : smoothPairs(context, sides[i + 1], sides[i]),
  );
  requireUnknown(context, sides, at);
  requireNoPart(context, sides, at);
  const limits = pairs.flatMap(([small, large]): Limit[] => {
    if (graph.number(small) === -Infinity || graph.number(large) === Infinity) return [];
    for (const side of [small, large]) context.requireFinite(graph.number(side), at);
    const difference = graph.binary("sub", small, large);
    requireUnknown(context, [difference], at);
    const [value, isFinal] = atOneInstant(context, difference, at);
    const lone = loneBound(context, small, large) ?? loneBound(context, large, small);
    if (!(graph.uses(value) & Uses.position)) return [{ value, lone }];
    checkUses(context, graph.uses(value), chain, {
      name: "a constraint at the nodes",
      forbids: OPERATORS | Uses.gradient,
    });
    const isField = lone && !context.program.controls[lone.control].uniform;
    return [{ value, lone: isField ? lone : undefined, nodes: { part: partOf(evaluator, value, at), isFinal } }];
  });
  return { at, equality: false, limits };
}

/** abs(e) ≤ c, max(a, b) ≤ c and c ≤ min(a, b) are each two constraints without a kink. */
function smoothPairs(context: Context, small: Ref, large: Ref, depth = 0): [Ref, Ref][] {
  const { graph } = context;
  const [a, b] = [graph.nodes[small], graph.nodes[large]];
  const limit = graph.number(large) ?? 0;
  // A norm has no derivative at 0, but its square has. This form of it has the same multiplier.
  if (a[0] === "norm" && limit > 0 && limit < Infinity)
    return [[graph.scale(a[1], 0.5, limit), graph.constant(limit / 2)]];
  const all = (...refs: Ref[]) => depth < 4 && refs.every((ref) => graph.uses(ref) & UNKNOWN);
  const smalls =
    a[0] === "abs" && all(a[1])
      ? [a[1], graph.unary("neg", a[1])]
      : a[0] === "max" && all(a[1], a[2])
        ? [a[1], a[2]]
        : [];
  if (smalls.length > 0) return smalls.flatMap((each) => smoothPairs(context, each, large, depth + 1));
  if (b[0] === "min" && all(b[1], b[2]))
    return [b[1], b[2]].flatMap((each) => smoothPairs(context, small, each, depth + 1));
  return a[0] === "neg" && !(graph.uses(large) & UNKNOWN) ? [[graph.unary("neg", large), a[1]]] : [[small, large]];
}

function loneBound(context: Context, side: Ref, bound: Ref): Limit["lone"] {
  const { graph } = context;
  const control = context.controlOf(side);
  if (control === undefined || side !== context.control(control)) return undefined;
  const fits = !(graph.uses(bound) & (UNKNOWN | Uses.whole | (Uses.instant & ~graph.uses(side))));
  return fits && !(graph.uses(bound) & Uses.number && graph.uses(bound) & Uses.instant)
    ? { control, bound }
    : undefined;
}

/** Without a stated part, it is that of the control if nothing else varies, and otherwise the domain. */
function partOf({ context, parts }: Evaluator, value: Ref, { part }: Relation): PartRef {
  const homes = new Set(
    [...context.controlsIn(value)]
      .filter((index) => !context.program.controls[index].uniform)
      .map((index) => parts.ofControl(index)),
  );
  const [home = parts.domain] = homes;
  if (part) return parts.resolve(part, { prefer: parts.kind(home) });
  return homes.size === 1 && !(context.graph.uses(value) & Uses.state) ? home : parts.domain;
}

/** A constraint on numbers holds at no node, so its part would mean nothing. */
export function requireNoPart(context: Context, sides: Ref[], { part }: Relation): void {
  if (!part || sides.some((side) => context.graph.uses(side) & Uses.position)) return;
  const hint = `this constraint is on numbers; a part goes inside one, as in integral(e, ${context.brief(part)})`;
  context.mismatch(part, "no part", hint);
}

function requireUnknown(context: Context, refs: Ref[], at: Relation): void {
  if (refs.some((ref) => context.graph.uses(ref) & UNKNOWN)) return;
  context.report.refuse(
    "constraint-without-unknown",
    { isCondition: refs.some((ref) => context.graph.uses(ref) & Uses.position) },
    at,
  );
}

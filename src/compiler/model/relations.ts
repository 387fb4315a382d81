// Tells apart the lines under `subject to`: the equation, its conditions, the initial value and the constraints.
import { nodesOf, type Call, type Expression, type Relation } from "../../../grammar/tree.js";
import type { Range } from "../../syntax/positions.js";
import { ABANDONED } from "../../syntax/report.js";
import { withoutCancelled } from "../expression/cancel.js";
import { Uses, type Ref } from "../expression/node.js";
import { checkedArguments } from "./arguments.js";
import { equalityOf, inequalityOf, requireNoPart, type Constraint } from "./constraints.js";
import type { Context } from "./context.js";
import { dirichletOf, equationOf, fluxConditionOf, type Balance, type Equation, type Rest } from "./equation.js";
import { fieldsOverTime } from "./numbers.js";
import type { Evaluator } from "./parts.js";
import { asField } from "./shapes.js";
import { SITES } from "./site.js";

export interface Relations {
  equation: Equation;
  dirichlet: Rest[];
  fluxes: Rest[];
  initial: { value: Ref; at: Range } | undefined;
  constraints: Constraint[];
  /** False if a line was lost to an error. */
  isWhole: boolean;
}

export function evaluateRelations(evaluator: Evaluator): Relations {
  const context: Context = evaluator.context;
  const { graph, program, report, stateName: state } = context;
  const errorsBefore = report.errors.length;
  const [equations, conditions]: Balance[][] = [[], []];
  const initials: { value: Ref; at: Range }[] = [];
  const constraints: Constraint[] = [];
  const sorted = program.relations.map((at) =>
    report.attempt(() => {
      if (!at.right) return constraints.push(inequalityOf(evaluator, at));
      if (isCall(at.left, "initial")) return initials.push(initialOf(evaluator, at, at.left, at.right));
      if (isCall(at.right, "initial")) return initials.push(initialOf(evaluator, at, at.right, at.left));
      const balance = balanceOf(evaluator, at);
      const uses = graph.uses(balance.difference);
      if (at.part) return conditions.push(balance);
      if (uses & Uses.divergence) return equations.push(balance);
      const hasDiffusion = [at.left, at.right].flatMap(nodesOf).some((node) => isCall(node, "laplace", "div"));
      if (!(uses & Uses.position) && !hasDiffusion)
        return constraints.push(equalityOf(context, balance.difference, at));
      if (!hasDiffusion && uses & Uses.control && !(uses & Uses.state))
        report.refuse(
          "not-an-equation",
          { hint: "= joins numbers, as in integral(u) = 1; hold a field between bounds, as in 1 <= u <= 1" },
          at,
        );
      const looksLikeCondition = Boolean(uses & Uses.state) && !(uses & (Uses.control | Uses.rate | Uses.gradient));
      return report.refuse("no-diffusion", { state, looksLikeCondition, text: context.brief(at) }, at);
    }),
  );
  const isWhole = program.complete && !sorted.includes(undefined);
  for (const [what, [first, second]] of [
    ["equation", equations],
    ["initial value", initials],
  ] as const) {
    if (second) report.add("duplicate-statement", { what, line: report.source.span(first.at).line }, second.at);
  }
  if (equations.length === 0) {
    const example = `subject to -laplace(${state}) = ${context.controlName}`;
    if (isWhole)
      report.add("missing-statement", { what: "equation", example }, program.subject ?? { start: 0, end: 0 });
    throw ABANDONED;
  }

  // Only now is it known that the line is the equation, which allows less than a constraint does.
  const { at } = equations[0];
  if (graph.uses(equations[0].difference) & SITES.equation.forbids)
    evaluator.values([at.left, at.right ?? at.left], SITES.equation);
  const equation = equationOf(context, equations[0]);
  const each = (isFlux: boolean, make: (balance: Balance) => Rest) =>
    conditions
      .filter(({ difference }) => Boolean(graph.uses(difference) & Uses.flux) === isFlux)
      .flatMap((balance) => report.attempt(() => make(balance)) ?? []);
  const dirichlet = each(false, (balance) => dirichletOf(context, balance));
  const fluxes = each(true, (balance) => fluxConditionOf(context, balance, equation));
  if (isWhole && program.time && initials.length === 0) report.add("missing-initial", { state }, program.time);
  return {
    equation,
    dirichlet,
    fluxes,
    initial: initials.at(0),
    constraints,
    isWhole: isWhole && report.errors.length === errorsBefore,
  };
}

function isCall(node: Expression, ...names: string[]): node is Call {
  return node.kind === "call" && names.includes(node.callee.name);
}

function balanceOf(evaluator: Evaluator, at: Relation): Balance {
  const context: Context = evaluator.context;
  const { graph, report, stateName: state } = context;
  const values = report.attempt(() =>
    evaluator.values([at.left, at.right ?? at.left], at.part ? SITES.condition : SITES.balance),
  );
  const part = at.part ? evaluator.parts.resolve(at.part, { need: "facets" }) : evaluator.parts.domain;
  if (!values) throw ABANDONED;
  const [left, right] = values.map((side) => asField(context, side));
  const difference = withoutCancelled(graph, context.derivatives, graph.binary("sub", left.ref, right.ref));
  const leaves = [...context.derivatives.partials(difference).keys()];
  if (at.part && graph.uses(difference) & Uses.number) requireNoPart(context, [difference], at);
  if (at.part && !leaves.some((leaf) => leaf === context.state() || graph.nodes[leaf][0] === "flux")) {
    const [control] = [...context.controlsIn(difference)].map((index) => context.program.controls[index].name.text);
    report.refuse("condition-without-state", { state, control }, at);
  }
  if (fieldsOverTime(context, difference).length > 0) report.refuse("field-over-time", {}, at);
  return { at, sides: [left, right], difference, part };
}

function initialOf(evaluator: Evaluator, at: Relation, call: Call, given: Expression): { value: Ref; at: Range } {
  const context: Context = evaluator.context;
  const { graph, program, report, stateName: state } = context;
  if (!program.time) report.refuse("needs-time", { name: "initial" }, call);
  const [argument] = checkedArguments(context, call);
  if (at.part || evaluator.field(argument, SITES.let) !== context.state())
    report.refuse("misplaced-initial", { state }, at);
  const value = evaluator.field(given, SITES.initial);
  const changing = [...context.controlsIn(value)].find((index) => !program.controls[index].steady);
  if (changing !== undefined) report.refuse("unsteady-initial", { control: program.controls[changing].name.text }, at);
  context.requireFinite(graph.number(value), at);
  return { value, at };
}

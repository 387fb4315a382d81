// A line among the constraints that has no equals sign.
import { nodesOf, withoutBrackets, type Expression, type Relation } from "../syntax/tree.js";
import type { Context } from "./context.js";

export function refuseInequality(context: Context, at: Relation): never {
  const left = withoutBrackets(at.left);
  const kindOf = (node: Expression) =>
    node.kind === "name" ? context.program.declarations.get(node.name)?.kind : undefined;
  const kinds = new Set(nodesOf(left).map(kindOf));

  if (left.kind !== "comparison" && left.kind !== "logic") {
    const hint =
      /^[-−–]/.test(context.brief(at)) && !kinds.has("state")
        ? "to go on from the line above, end that line with the minus sign"
        : "a line without a keyword must be the equation or a boundary condition, with two sides";
    context.report.refuse("not-an-equation", { hint }, at);
  }
  if (left.operators[0] === "==")
    context.report.refuse("not-an-equation", { hint: "write = here; == is for comparisons" }, at);
  if (kinds.has("state")) context.report.refuse("state-constraint", { state: context.stateName }, at);
  if (!kinds.has("control"))
    context.report.refuse("not-an-equation", { hint: "name a condition with region or boundary" }, at);

  let [lower, upper] = ["-inf", "inf"];
  for (const node of nodesOf(left)) {
    if (node.kind !== "comparison") continue;
    node.operators.forEach((operator, i) => {
      const pair = node.operands.slice(i, i + 2);
      const [small, large] = operator.startsWith("<") ? pair : pair.reverse();
      if (kindOf(large) === "control") lower = context.brief(small);
      if (kindOf(small) === "control") upper = context.brief(large);
      if (small.kind === "call" && small.callee.name === "abs")
        [lower, upper] = [`-${context.brief(large)}`, context.brief(large)];
    });
  }
  const { part } = context.program.control ?? {};
  const bounds = lower === "-inf" && upper === "inf" ? "lower, upper" : `${lower}, ${upper}`;
  const line = `control ${context.controlName}${part ? ` on ${context.brief(part)}` : ""} in [${bounds}]`;
  context.report.refuse("bound-as-constraint", { line }, at);
}

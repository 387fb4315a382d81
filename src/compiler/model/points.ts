// The points of `at` and `delta`, and the sensors of `squared_error`.
import type { Call, Expression } from "../../../grammar/tree.js";
import { Uses, type Ref } from "../expression/node.js";
import type { PointColumn, PointsRequest } from "../lowered.js";
import type { Context } from "./context.js";
import type { Expressions } from "./expressions.js";
import { evaluateColumn, evaluatePlacement } from "./samples.js";
import { asField } from "./shapes.js";
import { constantSite } from "./site.js";
import type { Value } from "./value.js";

/** Gives the index of a set of one point. */
export function evaluatePoint(evaluator: Expressions, expression: Expression, call: Call): number {
  const { context } = evaluator;
  const point = pointOf(context, evaluator.value(expression, constantSite("a point")));
  return context.points.indexOf({ source: { points: [point] }, columns: [], timed: false }, call);
}

/** `args` are those without a name: the field, a file or a list of points, and the readings. */
export function evaluateSensors(
  evaluator: Expressions,
  call: Call,
  args: Expression[],
): { set: number; reading: Ref; sigma: Ref; timed: boolean } {
  const context: Context = evaluator.context;
  const { graph, program } = context;
  const where = evaluator.value(args[1], constantSite("the sensors"));
  if (where.kind === "field") context.mismatch(args[1], "a file name in quotation marks, or a list of points");
  const source: PointsRequest["source"] =
    where.kind === "text"
      ? { path: where.text, ...evaluatePlacement(evaluator, call) }
      : { points: where.items.map((item) => pointOf(context, item)) };
  if ("points" in source && source.points.length === 0) context.mismatch(args[1], "at least one point");

  const columns: PointColumn[] = [];
  const column = (expression: Expression, isSigma = false): Ref => {
    const input = expression.kind === "name" ? program.inputs.findIndex(({ name }) => name === expression.name) : -1;
    const isWord = expression.kind === "name" && !program.declarations.has(expression.name);
    const value =
      input >= 0 || (isWord && "path" in source)
        ? undefined
        : evaluator.value(expression, constantSite("the readings"));
    if (isSigma && value?.kind === "field") {
      const [sigma] = numbersOf(context, value);
      return sigma > 0 ? value.ref : context.mismatch(expression, "a positive number", "sigma is a standard deviation");
    }
    if (input >= 0) columns.push({ input });
    else if (value?.kind === "list") {
      if ("points" in source && value.items.length !== source.points.length)
        context.mismatch(expression, `${source.points.length} numbers, one a point`);
      columns.push({ values: numbersOf(context, value) });
    } else if ("path" in source) columns.push({ heading: evaluateColumn(evaluator, expression) });
    else context.mismatch(expression, "a list with one number a point, or an input");
    return graph.node(["column", columns.length - 1], Uses.position);
  };
  const reading = column(args[2]);
  const given = call.args.find(({ label }) => label?.name === "sigma")?.value;
  const sigma = given ? column(given, true) : graph.one;
  const timed = "path" in source && context.timedFiles.includes(source.path);
  return { set: context.points.indexOf({ source, columns, timed }, call), reading, sigma, timed };
}

function pointOf(context: Context, value: Value): number[] {
  const point = numbersOf(context, value);
  if (context.mesh ? point.length !== context.dimension : point.length < 1 || point.length > 3) {
    context.mismatch(
      value.at,
      `a point with ${context.mesh?.dimension ?? "its"} coordinates`,
      "write it as a list, as in [0.2, 0.4]",
    );
  }
  return point;
}

function numbersOf(context: Context, value: Value): number[] {
  return (value.kind === "list" ? value.items : [value]).map((item) => {
    const number = context.graph.number(asField(context, item).ref) ?? NaN;
    return Number.isFinite(number) ? number : context.mismatch(item.at, "a finite number");
  });
}

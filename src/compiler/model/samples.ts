// The arguments of a call that reads columns of a file of measurements.
import type { Call, Expression } from "../../../grammar/tree.js";
import { resultOf } from "./algebra.js";
import type { Context } from "./context.js";
import type { Expressions } from "./expressions.js";
import { Uses, type Ref } from "../expression/node.js";
import type { TableRequest } from "../lowered.js";
import { asField } from "./shapes.js";
import { constantSite, type Site } from "./site.js";
import type { Value } from "./value.js";

/** `args` are those without a name. */
export function evaluateSamples(evaluator: Expressions, call: Call, args: Expression[]): Ref {
  const { tables, graph, timedFiles } = evaluator.context;
  const request: TableRequest = {
    path: evaluator.text(args[0], "a file name"),
    column: evaluateColumn(evaluator, args[1]),
    ...evaluatePlacement(evaluator, call),
  };
  const index = tables.indexOf(request, call);
  if (!timedFiles.includes(request.path)) return graph.node(["table", index], Uses.position);
  return graph.node(["table-at", graph.node(["time"], Uses.time | Uses.instant), index]);
}

/** A material curve, at its last argument. */
export function evaluateTable(evaluator: Expressions, call: Call, args: Expression[], site: Site): Value {
  const context: Context = evaluator.context;
  if (site.forbids & Uses.curve)
    context.mismatch(call, "a constant", "a table is read only for the solve; name it with let");
  const request = {
    path: evaluator.text(args[0], "a file name"),
    from: evaluateColumn(evaluator, args[1]),
    to: evaluateColumn(evaluator, args[2]),
  };
  const argument = asField(context, evaluator.value(args[3], site));
  return resultOf(
    context.graph.node(["curve", argument.ref, context.curves.indexOf(request, call), 0]),
    [argument],
    call,
  );
}

/** A heading, or a column's number. */
export function evaluateColumn(evaluator: Expressions, expression: Expression): string | number {
  const { context } = evaluator;
  if (expression.kind === "name" && !context.program.declarations.has(expression.name)) {
    return evaluator.text(expression, "a column name");
  }
  return columnOf(context, evaluator.value(expression, constantSite("a column name")));
}

/** The arguments `coordinates` and `scale`, where they are given. */
export function evaluatePlacement(evaluator: Expressions, call: Call): Pick<TableRequest, "coordinates" | "scale"> {
  const context: Context = evaluator.context;
  const [coordinates, scale] = ["coordinates", "scale"].map(
    (name) => call.args.find(({ label }) => label?.name === name)?.value,
  );
  const placement: Pick<TableRequest, "coordinates" | "scale"> = {};
  if (coordinates) {
    const hint = 'write coordinates = ["r", "z"], or [1, 2] for the first two columns';
    if (coordinates.kind !== "list") context.mismatch(coordinates, "a list of columns", hint);
    const columns = coordinates.items.map((item) => evaluateColumn(evaluator, item));
    const dimension = context.mesh?.dimension;
    if (dimension !== undefined && columns.length !== dimension) {
      context.mismatch(
        coordinates,
        dimension === 1 ? "one column" : `${dimension} columns`,
        "give one column for each axis of the domain",
      );
    }
    if (new Set(columns).size < columns.length) context.mismatch(coordinates, "a different column for each axis", hint);
    placement.coordinates = columns;
  }
  if (scale) {
    placement.scale = evaluator.number(scale, "a scale");
    if (!(placement.scale > 0 && Number.isFinite(placement.scale))) {
      context.mismatch(scale, "a positive number", "scale = 1e-3 turns millimetres into metres");
    }
  }
  return placement;
}

function columnOf(context: Context, value: Value): string | number {
  if (value.kind === "text") return value.text;
  const number = value.kind === "field" ? context.graph.number(value.ref) : undefined;
  if (number !== undefined && Number.isInteger(number) && number >= 1) return number;
  return context.mismatch(value.at, "a column name in quotation marks", "a column may also go by its number, from 1");
}

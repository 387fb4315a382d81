// The functions of the language.
import type { Call } from "../../../grammar/tree.js";
import type { UnaryOp } from "../../plan/values.js";
import { POINTWISE } from "../../syntax/builtins.js";
import { UNKNOWN, Uses, type Ref } from "../expression/node.js";
import { resultOf, stepwise } from "./algebra.js";
import { checkedArguments } from "./arguments.js";
import type { Context } from "./context.js";
import { evaluateNumber } from "./numbers.js";
import { evaluateOperator } from "./operators.js";
import type { Evaluator } from "./parts.js";
import { evaluatePoint } from "./points.js";
import { evaluateSamples, evaluateTable } from "./samples.js";
import { asField, asVectors } from "./shapes.js";
import { SITES, type Site } from "./site.js";
import { field, term, termsOf, type Field, type Term, type Value } from "./value.js";

const isPointwise = (name: string): name is UnaryOp & keyof typeof POINTWISE => Object.hasOwn(POINTWISE, name);

export function evaluateCall(evaluator: Evaluator, call: Call, site: Site): Value {
  const context: Context = evaluator.context;
  const { graph, program, report } = context;
  const args = checkedArguments(context, call);
  const { name } = call.callee;
  switch (name) {
    case "inside":
      return field(evaluator.parts.inside(evaluator.parts.resolve(args[0], { prefer: "cells" })), call);
    case "group":
      return context.mismatch(
        call,
        "a number",
        `this is a part; inside(${context.brief(call)}) is 1 there and 0 elsewhere`,
      );
    case "response": {
      if (program.time || program.controls.length > 1) report.refuse("ambiguous-response", {}, call);
      const argument = evaluator.field(args[0], SITES.response);
      if (!context.responses.has(argument)) context.responses.set(argument, call);
      return field(graph.node(["response", argument, 0]), call);
    }
    case "samples":
      return field(evaluateSamples(evaluator, call, args), call);
    case "table":
      return evaluateTable(evaluator, call, args, site);
    case "dot": {
      const [a, b] = evaluator.values(args, site);
      const ref = graph.dot(...asVectors(context, a, b, call));
      return (graph.uses(ref) & UNKNOWN ? term : field)(ref, call);
    }
    case "delta":
      return term(graph.node(["delta", evaluatePoint(evaluator, args[0], call)], Uses.delta | Uses.position), call);
    case "initial":
      return report.refuse(program.time ? "misplaced-initial" : "needs-time", { name, state: context.stateName }, call);
    case "total":
    case "final":
      if (!program.time) report.refuse("needs-time", { name }, call);
      return overTime(context, name, asField(context, evaluator.value(args[0], site)), call);
    case "grad":
    case "div":
    case "laplace":
    case "flux":
    case "dt":
      return evaluateOperator(evaluator, call, site);
    case "norm":
    case "norm1":
    case "integral":
    case "mean":
    case "at":
    case "squared_error":
      return evaluateNumber(evaluator, call, args, site);
    default: {
      const values = evaluator.values(args, site);
      return resultOf(
        pointwise(
          context,
          name,
          values.map((value) => asField(context, value).ref),
        ),
        values,
        call,
      );
    }
  }
}

/** Sensors that have times are summed over them already, so such a term is its own total. */
function overTime(context: Context, name: "total" | "final", value: Field, call: Call): Value {
  const { graph } = context;
  const isSummed = ({ core }: Term) => {
    const node = graph.nodes[core];
    const inner = node[0] === "total" ? graph.nodes[node[1]] : undefined;
    return name === "total" && inner?.[0] === "number" && context.number(inner[1]).timed;
  };
  const terms = termsOf(value);
  if (!terms.some(isSummed)) return term(graph.node([name, value.ref]), call);
  const sumOf = (some: Term[]) => graph.sum(some.map(({ core, factor }) => graph.scale(core, factor)));
  const rest = graph.node([name, sumOf(terms.filter((each) => !isSummed(each)))]);
  return term(graph.binary("add", sumOf(terms.filter(isSummed)), rest), call);
}

function pointwise(context: Context, name: string, refs: Ref[]): Ref {
  const { graph } = context;
  if (name === "sign" || name === "floor") return stepwise(context, graph.unary(name, refs[0]));
  if (isPointwise(name)) return graph.unary(name, refs[0]);
  if (name === "clamp") return graph.binary("min", graph.binary("max", refs[0], refs[1]), refs[2]);
  return refs.reduce((a, b) => graph.binary(name === "min" || name === "max" ? name : "atan2", a, b));
}

// The functions of the language.
import { listed } from "../diagnostics/suggest.js";
import type { UnaryOp } from "../plan/assembly-plan.js";
import { FUNCTIONS, POINTWISE } from "../syntax/builtins.js";
import { childrenOf, withoutBrackets, type Call, type Expression } from "../syntax/tree.js";
import { asField, asScalar, field } from "./algebra.js";
import type { Context } from "./context.js";
import { costOf } from "./cost-algebra.js";
import type { Evaluator } from "./evaluate.js";
import { Uses, type Ref } from "./graph.js";
import { asPolynomial, constantMultiple, refuseNonlinear, scalePolynomial, unknown } from "./polynomial.js";
import { evaluateSamples } from "./samples.js";
import { SITES, type Site } from "./site.js";
import { refuseUnknownFunction } from "./unknown-names.js";
import type { Diffusion, Polynomial, Value } from "./value.js";

const isPointwise = (name: string): name is UnaryOp & keyof typeof POINTWISE => Object.hasOwn(POINTWISE, name);

export function evaluateCall(evaluator: Evaluator, call: Call, site: Site): Value {
  const context: Context = evaluator.context;
  const { graph } = context;
  const args = checkedArguments(context, call);
  switch (call.callee.name) {
    case "inside":
      return field(evaluator.parts.inside(evaluator.parts.resolve(args[0], { prefer: "cells" })), call);
    case "group":
      return context.mismatch(
        call,
        "a number",
        `this is a part; inside(${context.brief(call)}) is 1 there and 0 elsewhere`,
      );
    case "response": {
      const ref = graph.node(["response", evaluator.field(args[0], SITES.response)], Uses.response | Uses.position);
      if (!context.responses.has(ref)) context.responses.set(ref, call);
      return field(ref, call);
    }
    case "samples":
      return field(evaluateSamples(evaluator, call, args), call);
    case "grad":
    case "div":
    case "laplace":
    case "flux":
      return derivative(evaluator, call, site);
    case "norm":
    case "norm1":
    case "integral":
      return integral(evaluator, call, site);
    default:
      return field(pointwise(context, call, evaluator.values(args, site)), call);
  }
}

/** The arguments without a name. Those with one must be among the function's options. */
export function checkedArguments(context: Context, call: Call): Expression[] {
  const { usage, least, most, options = [] } = FUNCTIONS.get(call.callee.name) ?? refuseUnknownFunction(context, call);
  const unused = new Set(options);
  for (const { label } of call.args) {
    if (!label || unused.delete(label.name)) continue;
    if (options.length > 0) context.mismatch(label, `${listed(options, "or")}, each at most once`, `write ${usage}`);
    context.mismatch(label, "an argument without a name", `write ${usage}; a comparison takes ==`);
  }
  const args = call.args.flatMap(({ label, value }) => (label ? [] : [value]));
  if (args.length < least || args.length > most) {
    const hasDecimalComma = args.length > most && /\d,\d/.test(context.brief(call));
    context.report.refuse(
      "argument-count",
      { name: call.callee.text, least, most, given: args.length, usage, hasDecimalComma },
      call,
    );
  }
  return args;
}

function pointwise(context: Context, call: Call, values: Value[]): Ref {
  const { graph } = context;
  const { name } = call.callee;
  if (name === "abs" && values[0].kind === "polynomial") {
    refuseNonlinear(
      context,
      call,
      `write norm1(${context.controlName}) for the L1 norm of the control, and e^2 for abs(e)^2`,
    );
  }
  const refs = values.map((value) => asField(context, value, call).ref);
  if (isPointwise(name)) return graph.unary(name, refs[0]);
  if (name === "clamp") return graph.binary("min", graph.binary("max", refs[0], refs[1]), refs[2]);
  return refs.reduce((a, b) => graph.binary(name === "min" || name === "max" ? name : "atan2", a, b));
}

function derivative(evaluator: Evaluator, at: Call, site: Site): Value {
  const context: Context = evaluator.context;
  const { graph, stateName } = context;
  const { name } = at.callee;
  if (site.operators !== (name === "flux" ? "condition" : "equation")) {
    context.report.refuse(
      "misplaced-derivative",
      { name, site: site.name, within: site.operators, state: stateName },
      at,
    );
  }
  const argument = at.args[0].value;
  const value = evaluator.value(argument, site);
  const diffusion = (term: Omit<Diffusion, "at">): Polynomial => ({
    ...unknown(context, "y", at),
    terms: new Map(),
    diffusion: term.factor === 0 ? undefined : { ...term, at },
  });

  if (name === "div") {
    if (value.kind !== "gradient") {
      context.mismatch(argument, `a multiple of grad(${stateName})`, "the equation can have no first-order term");
    }
    return diffusion({ factor: 1, tensor: value.tensor, explicit: value.explicit, negated: startsWithMinus(argument) });
  }
  const factor = value.kind === "polynomial" ? stateMultiple(context, value) : undefined;
  if (factor === undefined) {
    const hint =
      argument.kind === "name"
        ? `only the state has derivatives: write ${name}(${stateName})`
        : `write a coefficient outside, as in div(k * grad(${stateName})), and work out derivatives of data by hand`;
    context.mismatch(argument, `the state ${stateName}`, hint);
  }
  if (name === "laplace") return diffusion({ factor, tensor: graph.one, explicit: false, negated: false });
  if (name === "grad") return { kind: "gradient", at, tensor: graph.constant(factor), explicit: factor !== 1 };
  return scalePolynomial(context, unknown(context, "flux", at), "mul", graph.constant(factor), at);
}

/** The c of c × y + constant, whose derivatives are c times those of y. */
function stateMultiple(context: Context, value: Polynomial): number | undefined {
  const terms = new Map(value.terms);
  if (context.graph.number(terms.get("1")?.ref ?? context.graph.zero) !== undefined) terms.delete("1");
  return constantMultiple(context, { ...value, terms }, "y");
}

function startsWithMinus(expression: Expression): boolean {
  const inner = withoutBrackets(expression);
  return inner.kind === "product"
    ? startsWithMinus(inner.operands[0])
    : inner.kind === "prefix" && inner.operator === "-";
}

function integral(evaluator: Evaluator, at: Call, site: Site): Value {
  const context: Context = evaluator.context;
  const { report, controlName } = context;
  const { name } = at.callee;
  if (site.operators !== "cost") report.refuse("misplaced-integral", { name, site: site.name }, at);

  const [argument, where] = childrenOf(at) as [Expression, Expression?];
  const integrand = asPolynomial(context, asScalar(context, evaluator.value(argument, SITES.integrand)));
  if (name === "norm" && where?.kind === "number" && (where.value === 1 || where.value === 2)) {
    context.mismatch(where, "a part", `norm(e) is the L2 norm, and norm1(${controlName}) is the L1 norm`);
  }
  const { parts } = evaluator;
  const part = where && parts.resolve(where, integrand.control ? { need: parts.kind(parts.ofControl()) } : {});
  if (name === "integral") return costOf({ kind: "integral", at, factor: 1, outside: 1, integrand, part });
  if (name === "norm") return { kind: "norm", at, factor: 1, of: integrand, part };

  const factor = integrand.control ? constantMultiple(context, integrand, "u") : undefined;
  // Until the mesh is read, two spellings of one group cannot be told from two groups.
  const isWhole = part === undefined || parts.covers(part, parts.ofControl()) || !context.mesh;
  if (factor === undefined || !isWhole) report.refuse("unsupported-norm1", { control: controlName }, at);
  return costOf({ kind: "norm1", at, factor: Math.abs(factor ?? 0), outside: 1 });
}

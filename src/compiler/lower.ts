// One pass from the statements to the plans, for given parameters and a given mesh.
import { ABANDONED } from "../syntax/report.js";
import type { Context } from "./context.js";
import { lowerBounds, resolveControlPart } from "./control.js";
import { Objective } from "./cost.js";
import { evaluateDefinitions } from "./definitions.js";
import { evaluateShape } from "./domain.js";
import { emit } from "./emit.js";
import { lowerConstraints } from "./equation.js";
import { Evaluator } from "./evaluate.js";
import { explainer } from "./explain.js";
import { Integrals } from "./integrals.js";
import type { DomainRequest, Lowered, Overrides } from "./lowered.js";
import { evaluateMeshSettings, planMesh } from "./mesh-plan.js";
import { chooseOptions } from "./solver-options.js";
import { checkSolver, controlSpace, planSolver, type Features } from "./solver-plan.js";

export function lowerDomain(context: Context, overrides: Overrides): DomainRequest {
  const evaluator = new Evaluator(context);
  evaluateDefinitions(evaluator, overrides.params ?? {});
  return requestDomain(evaluator, overrides, false);
}

/** Goes on as far as it can after a fault, so that one run reports many. */
export function lowerProblem(context: Context, overrides: Overrides, meshIsGiven: boolean): Lowered {
  const { program, report } = context;
  const { control, minimize } = program;
  const evaluator = new Evaluator(context);
  const { parts } = evaluator;
  const integrals = new Integrals(context, parts);
  const objective = new Objective(evaluator, integrals);

  const params = evaluateDefinitions(evaluator, overrides.params ?? {});
  const domain = report.attempt(() => requestDomain(evaluator, overrides, meshIsGiven));
  parts.control = control && report.attempt(() => resolveControlPart(evaluator, control));
  const bounds = control && report.attempt(() => lowerBounds(evaluator, control));
  const constraints = report.attempt(() => lowerConstraints(evaluator, integrals));
  if (minimize) report.attempt(() => objective.addCost(minimize.value));
  for (const exact of program.exacts) report.attempt(() => objective.addExact(exact));
  const chosen = chooseOptions(evaluator, overrides.solver ?? {});
  if (!control || !domain || !bounds || !constraints || report.errors.length > 0) throw ABANDONED;

  const features = featuresOf(evaluator, integrals);
  const solver = planSolver(chosen.options, features);
  checkSolver(context, solver, chosen, features);

  const { equation, ...conditions } = constraints;
  const overview = objective.addOverview(control);
  const { measures, terms, misfits, errors, target } = objective;
  const assembly = emit(context, {
    mesh: domain.mesh,
    parts: parts.list,
    ...conditions,
    integrals: integrals.list(),
    control: {
      part: parts.ofControl(),
      ...bounds,
      space: controlSpace(chosen.options),
      origin: context.origin(control),
    },
    measures,
    nodalOutputs: target ? [target.value] : [],
  });
  return {
    assembly,
    solver,
    params,
    tables: [...context.tables.values()].map(({ request, at }) => ({ ...request, span: report.source.span(at) })),
    terms,
    misfits,
    errors,
    overview,
    target: target && { output: 0, part: target.part },
    regions: [...program.declarations.values()]
      .filter(({ kind }) => kind === "region")
      .map(({ name }) => ({ name: name.text, part: parts.declared.get(name.name) ?? parts.domain })),
    groupNames: (context.mesh?.groups ?? []).map(({ name, tag }) => name ?? `group(${tag})`),
    notices: report.notices,
    explain: explainer(context, equation, parts.available()),
  };
}

function requestDomain(evaluator: Evaluator, { refine = 0 }: Overrides, meshIsGiven: boolean): DomainRequest {
  const { context } = evaluator;
  const { program, report } = context;
  if (!Number.isInteger(refine) || refine < 0) {
    report.refuse(
      "bad-mesh-setting",
      { problem: "refine must be a whole number of at least 0", hint: undefined },
      undefined,
    );
  }
  const shape = evaluateShape(evaluator);
  const settings = evaluateMeshSettings(evaluator, shape);
  return {
    source:
      shape.kind === "grid" || shape.kind === "disk"
        ? { kind: "generated" }
        : shape.kind === "polygon"
          ? { ...shape, size: settings.size }
          : shape,
    mesh: planMesh(context, shape, settings, refine, meshIsGiven),
    span: program.domain && report.source.span(program.domain),
    meshSpan: program.mesh.length > 0 ? report.source.span(program.mesh[0]) : undefined,
  };
}

function featuresOf({ context, parts }: Evaluator, integrals: Integrals): Features {
  const weights = integrals.list("stateWeight").filter(({ part }) => part === parts.domain);
  const isCertain = weights.some(({ value }) => (context.graph.number(value) ?? 0) > 0);
  return {
    observedEverywhere: isCertain ? "yes" : weights.length > 0 ? "maybe" : "no",
    controlledEverywhere: parts.ofControl() === parts.domain,
    boundaryControl: parts.kind(parts.ofControl()) === "facets",
  };
}

// From a model to the plans: the choice of method, and the forms and matrices that it needs.
import type { AssemblyPlan } from "../../plan/assembly-plan.js";
import type { Range } from "../../syntax/positions.js";
import { ABANDONED } from "../../syntax/report.js";
import { obstacleIn } from "../analysis/linear-quadratic.js";
import { GraphTooLarge } from "../expression/graph.js";
import { operandsOf, Uses, type Ref } from "../expression/node.js";
import type { Lowered } from "../lowered.js";
import { mostOperations, type Requests } from "../model/context.js";
import type { Model } from "../model/model.js";
import { emit } from "./emit.js";
import { explainer } from "./explain.js";
import { lowerGeneral } from "./general.js";
import { lowerLinearQuadratic } from "./linear-quadratic.js";
import { Findings } from "./measures.js";
import { Scalars } from "./scalars.js";
import { checkSolver, planSolver, widensClass, type Features } from "./solver-plan.js";

type Matrices = Pick<AssemblyPlan, "diffusion" | "integrals">;

export function lowerModel(model: Model): Lowered {
  const { context, parts, solver: chosen } = model;
  const { program, report } = context;
  const matrices = matricesOf(model);
  const features = featuresOf(model, matrices);
  const solver = planSolver(chosen.options, features, matrices !== undefined);
  checkSolver(context, solver, chosen, features);
  if (report.errors.length > 0) throw ABANDONED;

  requireRoomForSteps(model);
  const scalars = new Scalars(model);
  const findings = new Findings(model, scalars);
  const [terms, errors, overview, reports] = [
    findings.terms(matrices !== undefined),
    findings.errors(),
    findings.overview(),
    findings.reports(),
  ];
  const curveArguments = findings.curveArguments();
  const atNodes = (value: Ref, at: Range) => ({
    value: scalars.pointwise(value, { rule: "nodes", where: parts.domain }, at),
    origin: context.origin(at),
  });
  const dirichlet = model.dirichlet.map(({ part, value, at }) => ({ part, ...atNodes(value, at) }));
  const responses = [...context.responses].map(([value, at]) => atNodes(value, at));
  const general = lowerGeneral(model, scalars, findings.outputs);
  const first = general.controls.find(({ uniform }) => !uniform);
  const { target, misfits, measures } = findings;
  const nodalOutputs = target ? [target.value] : [];
  const margins = findings.margins(nodalOutputs);
  const assembly = emit(context, {
    mesh: model.domain.mesh,
    parts: parts.list,
    ...(matrices ?? { diffusion: { entries: [], origin: -1 }, integrals: [] }),
    dirichlet,
    fluxParts: model.fluxes.map(({ part }) => part),
    fluxOrigins: model.fluxes.map(({ at }) => context.origin(at)),
    control: first
      ? { part: first.part, lower: first.lower, upper: first.upper, space: first.space, origin: first.origin }
      : null,
    responses,
    measures,
    nodalOutputs,
    general,
    widens: widensClass(chosen.options),
  });
  const listed = <T>({ list }: Requests<T>) =>
    list.map(({ request, at }) => ({ ...request, span: report.source.span(at), origin: context.origin(at) }));
  let limit = 0;
  return {
    assembly,
    solver,
    params: model.params,
    tables: context.tables.list.map(({ request, at }) => ({ ...request, span: report.source.span(at) })),
    curves: listed(context.curves),
    curveArguments,
    points: listed(context.points),
    controls: program.controls.map(({ name }) => name.text),
    constraints: model.constraints.map(({ at, limits }) => ({
      text: report.source.quote(at),
      limits: limits.map(() => limit++),
    })),
    margins,
    sensors: findings.sensors(),
    terms,
    misfits,
    errors,
    overview,
    reports,
    maximizes: model.cost.sign < 0,
    target: target && { output: 0, part: target.part },
    regions: [...program.declarations.values()]
      .filter(({ kind }) => kind === "region")
      .map(({ name }) => ({ name: name.text, part: parts.declared.get(name.name) ?? parts.domain })),
    groupNames: (context.mesh?.groups ?? []).map(({ name, tag }) => name ?? `group(${tag})`),
    notices: report.notices,
    explain: explainer(context, model.equation.at, parts.available()),
  };
}

/** Undefined if the problem is for the general method alone. Refuses a method of the paper that cannot take it. */
function matricesOf(model: Model): Matrices | undefined {
  const { report, stateName: state, controlName: control } = model.context;
  const { options } = model.solver;
  const widens = widensClass(options);
  const obstacle = obstacleIn(model);
  if (options.method === "newton" && !widens) {
    report.refuse(
      "unsupported-by-method",
      { setting: 'method = "newton"', what: "η as its stopping measure" },
      model.solver.places.get("method"),
    );
  }
  if (obstacle && !widens) {
    const setting =
      options.method && options.method !== "auto"
        ? `method = "${options.method}"`
        : options.preset
          ? 'preset = "paper"'
          : 'stop = "eta"';
    report.refuse("unsupported-by-method", { setting, what: obstacle.what }, obstacle.at);
  }
  if (obstacle || options.method === "newton") return undefined;
  const { faults, ...matrices } = lowerLinearQuadratic(model);
  for (const { code, detail, at } of widens ? [] : faults) report.add(code, { detail, state, control }, at);
  return faults.length > 0 ? undefined : matrices;
}

function featuresOf({ context, parts }: Model, matrices: Matrices | undefined): Features {
  const weights = (matrices?.integrals ?? []).filter(
    ({ role, part }) => role === "stateWeight" && part === parts.domain,
  );
  const isCertain = weights.some(({ value }) => (context.graph.number(value) ?? 0) > 0);
  const homes = context.program.controls.map((_, index) => parts.ofControl(index));
  return {
    observedEverywhere: isCertain ? "yes" : weights.length > 0 ? "maybe" : "no",
    controlledEverywhere: homes[0] === parts.domain,
    boundaryControl: homes.some((part) => parts.kind(part) === "facets"),
  };
}

/** Each step takes its own copy of what changes, so too many are plain before any is made. */
function requireRoomForSteps({ context, time, cost, constraints, reports }: Model): void {
  const { graph, limits } = context;
  const rows = constraints.flatMap((each) => each.limits.filter(({ nodes }) => !nodes));
  const roots = [...cost.terms.map(({ core }) => core), ...[...rows, ...reports].map(({ value }) => value)];
  const changing = new Set<Ref>();
  const refs = new Set(time ? roots : []);
  for (const ref of refs) {
    if (graph.uses(ref) & Uses.instant) changing.add(ref);
    if (graph.nodes[ref][0] !== "final") for (const operand of operandsOf(graph.nodes[ref])) refs.add(operand);
  }
  if (time && changing.size * (time.times.length - 1) > mostOperations(limits)) throw new GraphTooLarge();
}

// The problem as it is written: its unknowns, its equation, its cost and its constraints, each with its place.
import type { Definition } from "../../../grammar/tree.js";
import type { Range } from "../../syntax/positions.js";
import { ABANDONED } from "../../syntax/report.js";
import { Uses, type Ref } from "../expression/node.js";
import type { DomainRequest, Overrides } from "../lowered.js";
import type { Context } from "./context.js";
import { evaluateBounds, type Bounds } from "./control.js";
import { evaluateCost, evaluateReport, type CostTerm } from "./cost.js";
import { evaluateDefinitions } from "./definitions.js";
import { evaluateShape } from "./domain.js";
import { ExpressionEvaluator } from "./evaluate.js";
import { evaluateMeshSettings, planMesh } from "./mesh-plan.js";
import type { Evaluator, Parts } from "./parts.js";
import { evaluateRelations, type Relations } from "./relations.js";
import { SITES } from "./site.js";
import { chooseOptions, type ChosenOptions } from "./solver-options.js";
import { evaluateTime, type Time } from "./time.js";

export interface Written {
  value: Ref;
  at: Range;
}

/** What `exact` or `start` says of the state, or of a control by its index. */
export type Given = Map<"state" | number, Written>;

export interface Model extends Relations {
  context: Context;
  parts: Parts;
  params: Record<string, number>;
  domain: DomainRequest;
  time: Time | undefined;
  /** For each control of the program. */
  bounds: Bounds[];
  cost: { terms: CostTerm[]; /** −1 if it is maximised. */ sign: number; at: Range };
  reports: (Written & { name: string })[];
  exacts: Given;
  starts: Given;
  solver: ChosenOptions;
}

export function modelDomain(context: Context, overrides: Overrides): DomainRequest {
  const evaluator = new ExpressionEvaluator(context);
  evaluateDefinitions(evaluator, overrides.params ?? {});
  return requestDomain(evaluator, overrides, false);
}

/** Goes on as far as it can after a fault, so that one run reports many. */
export function modelProblem(context: Context, overrides: Overrides, meshIsGiven: boolean): Model {
  const { program, report } = context;
  const evaluator = new ExpressionEvaluator(context);
  const params = evaluateDefinitions(evaluator, overrides.params ?? {});
  const domain = report.attempt(() => requestDomain(evaluator, overrides, meshIsGiven));
  const { cost: written, time: timeStatement } = program;
  const time = timeStatement && report.attempt(() => evaluateTime(evaluator, timeStatement, overrides.refineTime ?? 0));
  const bounds = program.controls.flatMap(
    (control, index) =>
      report.attempt(() => (evaluator.parts.ofControl(index), evaluateBounds(evaluator, control))) ?? [],
  );
  const relations = report.attempt(() => evaluateRelations(evaluator));
  const terms = written && report.attempt(() => evaluateCost(evaluator, written.value));
  const reports = program.reports.flatMap(
    ({ name, value }) =>
      report.attempt(() => ({ name: name.text, value: evaluateReport(evaluator, value), at: value })) ?? [],
  );
  const [exacts, starts] = [given(evaluator, program.exacts), given(evaluator, program.starts)];
  const solver = chooseOptions(evaluator, overrides.solver ?? {});
  if (!domain || !relations || !written || !terms || program.controls.length === 0 || report.errors.length > 0)
    throw ABANDONED;
  const cost = { terms, sign: written.kind === "maximize" ? -1 : 1, at: written.value };
  return {
    context,
    parts: evaluator.parts,
    params,
    domain,
    time,
    bounds,
    ...relations,
    cost,
    reports,
    exacts,
    starts,
    solver,
  };
}

function given(evaluator: Evaluator, definitions: Definition[]): Given {
  const { context, parts } = evaluator;
  const { graph, program, report } = context;
  const found: Given = new Map();
  const firsts = new Map<string, Range>();
  for (const { kind: keyword, name, value: at } of definitions) {
    const { kind, control } = program.declarations.get(name.name) ?? {};
    if (kind === "broken") continue;
    report.attempt(() => {
      if (kind !== "state" && kind !== "control")
        report.refuse(
          "bad-exact",
          { keyword, name: name.text, state: context.stateName, control: context.controlName },
          name,
        );
      const first = firsts.get(name.name);
      if (first)
        report.refuse(
          "duplicate-statement",
          { what: `${keyword} ${name.text}`, line: report.source.span(first).line },
          name,
        );
      firsts.set(name.name, name);
      const value = evaluator.field(at, keyword === "exact" ? SITES.exact : SITES.start);
      context.requireFinite(graph.number(value), at);
      context.requireMeaningOn(control === undefined ? "cells" : parts.kind(parts.ofControl(control)), value, at);
      if (control !== undefined && program.controls[control].uniform && graph.uses(value) & Uses.position) {
        context.mismatch(at, "a number", `${name.text} is uniform, so it does not vary with position`);
      }
      found.set(control ?? "state", { value, at });
    });
  }
  return found;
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

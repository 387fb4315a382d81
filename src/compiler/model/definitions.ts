// Parameters, lets, inputs and named parts.
import { closest } from "../../diagnostics/suggest.js";
import { canonicalName, type Definition } from "../../../grammar/tree.js";
import type { Context } from "./context.js";
import type { Evaluator } from "./parts.js";
import { Uses } from "../expression/node.js";
import { SITES } from "./site.js";
import { field } from "./value.js";

/** Gives the value of each parameter, in the order of the source. */
export function evaluateDefinitions(evaluator: Evaluator, overrides: Record<string, unknown>): Record<string, number> {
  const { context, parts } = evaluator;
  const { graph, program, report, values } = context;
  const overridden = checkedParams(context, overrides);
  program.inputs.forEach((name, index) => {
    values.set(name.name, field(graph.node(["input", index], Uses.input | Uses.position), name));
  });

  const params: [Definition, number][] = [];
  for (const definition of program.definitions) {
    const { kind, name, value } = definition;
    report.attempt(() => {
      if (kind === "let") values.set(name.name, evaluator.value(value, SITES.let));
      else if (kind !== "param")
        parts.declared.set(
          name.name,
          parts.resolve(value, { need: kind === "region" ? "cells" : "facets" }, name.text),
        );
      else {
        const usual = evaluator.number(value, "a param");
        const number = overridden.get(name.name) ?? usual;
        if (Number.isNaN(number)) report.refuse("not-finite", { detail: `${name.text} is not a number` }, value);
        values.set(name.name, field(graph.constant(number), name));
        params.push([definition, number]);
      }
    });
  }
  return Object.fromEntries(
    params.sort(([a], [b]) => a.start - b.start).map(([{ name }, number]) => [name.text, number]),
  );
}

/** A parameter may be infinite, since it may be a bound. */
function checkedParams({ program, report }: Context, overrides: Record<string, unknown>): Map<string, number> {
  const checked = new Map<string, number>();
  for (const [key, value] of Object.entries(overrides)) {
    if (report.full) break;
    const name = canonicalName(key);
    const kind = program.declarations.get(name)?.kind;
    if (kind === "broken" || value === undefined) continue;
    if (kind !== "param") {
      const params = [...program.declarations.values()]
        .filter((each) => each.kind === "param")
        .map((each) => each.name.text);
      report.add("unknown-param", { name: key, kind, params, meant: closest(key, params) }, undefined);
    } else if (typeof value !== "number" || Number.isNaN(value)) {
      report.add(
        "bad-param",
        { name: key, found: typeof value === "number" ? "NaN" : value === null ? "null" : `of type ${typeof value}` },
        undefined,
      );
    } else checked.set(name, value);
  }
  return checked;
}

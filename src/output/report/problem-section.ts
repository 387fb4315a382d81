// The problem as typeset mathematics.
import { parse } from "../../syntax/parse.js";
import type { Statement } from "../../../grammar/tree.js";
import { card, markup, type Content, type Html } from "./html.js";
import { numberTex, Tex } from "./tex.js";
import { statementTex, termsOf } from "./tex-statements.js";
import { Typesetter } from "./typesetter.js";
import { Uses } from "./uses.js";

/** Longer statements, and those past this count, are generated text that nobody reads as mathematics. */
const LONGEST_STATEMENT = 1500;
const MOST_FORMULAS = 60;

/** `params` are the values that the run used. */
export function problemSection(source: string, params: Record<string, number>): Html {
  const statements = parse(source);
  const uses = new Uses(statements);
  const time = statements.find((statement) => statement.kind === "time");
  const typesetter = new Typesetter();
  const tex = new Tex({
    inert: (text) => typesetter.inert(text),
    homeOf: (integrand) => uses.homeOf(integrand),
    span: time?.range.kind === "list" ? time.range.items : undefined,
  });
  const formula = (text: string) => markup`<div class="formula">${typesetter.render(text)}</div>`;
  const formulas = (...kinds: Statement["kind"][]): Html[] => {
    const chosen = kinds.flatMap((kind) => statements.filter((statement) => statement.kind === kind));
    const shown = chosen.slice(0, MOST_FORMULAS).flatMap((statement) => {
      if (statement.end - statement.start > LONGEST_STATEMENT) {
        return markup`<div><code>${source.slice(statement.start, statement.start + 120)}…</code></div>`;
      }
      const text = statementTex(statement, tex, uses);
      return text === null ? [] : formula(text);
    });
    return chosen.length > MOST_FORMULAS ? [...shown, markup`<div>and more, in the source below</div>`] : shown;
  };

  const values = Object.entries(params).slice(0, MOST_FORMULAS);
  const assignments = values
    .map(([name, value]) => `{${tex.name(name)} = ${numberTex(value)}}`)
    .join(",\\quad\\allowbreak ");
  const note = (...content: Content[]) => markup`<div class="note">${content}</div>`;
  const usesFlux = statements.some(
    (line) => line.kind === "relation" && [line.left, line.right].some((side) => side && uses.calls(side, "flux")),
  );
  const fluxNote = note(
    typesetter.render("\\partial_\\nu"),
    " is the outward derivative times the diffusion coefficient, with anything else inside the divergence.",
  );
  const isVague = statements.some(
    (line) =>
      time &&
      (line.kind === "minimize" || line.kind === "maximize") &&
      termsOf(line.value).some((term) => uses.timing(term) === "mixed"),
  );
  const cost = (kind: "minimize" | "maximize") => {
    const shown = formulas(kind);
    return shown.length > 0 && isVague
      ? [...shown, note("What has no time of its own is integrated over time.")]
      : shown;
  };
  return card(
    "Problem",
    markup`<div class="problem"><dl>${[
      entry("minimise", cost("minimize")),
      entry("maximise", cost("maximize")),
      entry("subject to", [...formulas("relation", "control"), ...(usesFlux ? [fluxNote] : [])]),
    ]}</dl><dl class="given">${[
      entry("domain", formulas("domain", "region", "boundary")),
      entry("time", formulas("time")),
      entry("where", formulas("let")),
      entry("parameters", values.length > 0 ? [formula(assignments)] : []),
      entry("known", formulas("exact")),
      entry("first guess", formulas("start")),
      entry("reported", formulas("report")),
    ]}</dl></div>`,
  );
}

function entry(label: string, content: Html[]): Content {
  return content.length > 0 && markup`<dt>${label}</dt><dd>${content}</dd>`;
}

// What `ocpc run` prints: a summary for people, or an object for programs.
import {
  boundsText,
  freeBoundaryText,
  iterationsText,
  meshText,
  misfitText,
  rangeText,
  unknownsText,
  verdict,
} from "../output/facts.js";
import { duration, scientific, significant } from "../output/numbers.js";
import { oneLine } from "../output/text.js";
import type { Result } from "../runtime/result.js";
import type { Painter } from "./terminal.js";

const MOST_TERMS = 12;
const LONGEST_TERM = 70;

export function summaryText(result: Result, path: string, written: string[], paint: Painter): string {
  const { status, terms, misfits, names } = result;
  const quoted = (text: string) =>
    paint("dim", oneLine(text.length > LONGEST_TERM ? `${text.slice(0, LONGEST_TERM)}…` : text));
  const values = terms
    .slice(0, MOST_TERMS)
    .map(({ value }, i) =>
      i === 0 ? `= ${significant(value, 7)}` : `${value < 0 ? "-" : "+"} ${significant(Math.abs(value), 7)}`,
    );
  const width = Math.max(...values.map(({ length }) => length));
  const termLines = values.map((value, i) => `${value.padEnd(width)}  ${quoted(terms[i].text)}`);
  if (terms.length > MOST_TERMS) termLines.push(`+ ${terms.length - MOST_TERMS} more terms`);
  const boundary = freeBoundaryText(result);

  const rows: [label: string, lines: string[]][] = [
    ["misfit", misfits.slice(0, MOST_TERMS).map((misfit) => `${misfitText(misfit)}  ${quoted(misfit.text)}`)],
    ["state", [`${names.state} is ${rangeText(result.stateRange)}`]],
    [
      "control",
      [
        `${names.control} is ${rangeText(result.controlRange)}, with integral ${significant(result.controlIntegral)}`,
        `${names.control} is ${boundsText(result)}`,
      ],
    ],
    ["cost", [paint("bold", significant(result.objective, 10)), ...(terms.length > 1 ? termLines : [])]],
    [
      "error",
      Object.entries(result.errors).map(([name, error]) => `${scientific(error, 4)} in ${name} (L2, against exact)`),
    ],
    ["boundary", boundary === null ? [] : [oneLine(boundary)]],
    ["mesh", [meshText(result), unknownsText(result)]],
    ["iterations", [iterationsText(result)]],
    ["residual", [`${scientific(result.residual, 2)} (tolerance ${significant(result.tolerance)})`]],
    ["wrote", written.map(oneLine)],
  ];
  const outcome = paint(status === "converged" ? "good" : "bad", verdict(result));
  const headline = `${oneLine(path)}: ${outcome} in ${duration(result.seconds.total)}, method ${result.method}`;
  const body = rows.flatMap(([label, lines]) =>
    lines.map((line, i) => `  ${(i === 0 ? label : "").padEnd(12)}${line}`),
  );
  return [headline, "", ...body, ""].join("\n");
}

/** Scripts rely on these names. A number that is not finite becomes null. */
export function summaryJson(result: Result, written: string[]): string {
  const { dimension, nodes, cellCount, measure, longestEdge } = result.mesh;
  const summary = {
    status: result.status,
    reason: result.reason,
    method: result.method,
    objective: result.objective,
    residual: result.residual,
    eta: result.eta,
    tolerance: result.tolerance,
    names: result.names,
    params: result.params,
    mesh: { dimension, nodes, cells: cellCount, measure, longestEdge },
    unknowns: result.unknowns,
    active: result.active,
    activeShare: result.activeShare,
    errors: result.errors,
    terms: result.terms,
    misfits: result.misfits,
    stateRange: result.stateRange,
    controlRange: result.controlRange,
    controlIntegral: result.controlIntegral,
    freeBoundary: result.freeBoundary,
    notices: result.notices,
    phases: result.phases,
    seconds: result.seconds,
    outputs: written,
  };
  return `${JSON.stringify(summary, null, 2)}\n`;
}

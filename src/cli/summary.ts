// What `ocpc run` prints: a summary for people, or an object for programs.
import { chiefConstraints, quantityText, type Quantity } from "../output/decisions.js";
import {
  boundsText,
  freeBoundaryText,
  iterationsText,
  meshText,
  misfitText,
  rangeText,
  timeText,
  unknownsText,
  verdict,
} from "../output/facts.js";
import { duration, grouped, scientific, significant } from "../output/numbers.js";
import { cut, oneLine } from "../output/text.js";
import type { Result } from "../runtime/result.js";
import type { Painter } from "./terminal.js";

/** The most lines that one label gets. */
const MOST_LINES = 12;
const LONGEST_TEXT = 70;
const LABEL_WIDTH = 12;
const LINE_WIDTH = 86;

export function summaryText(result: Result, path: string, written: string[], paint: Painter): string {
  const { status, misfits, names } = result;
  const quoted = (text: string) => paint("dim", brief(text));
  const [boundary, time] = [freeBoundaryText(result), timeText(result)];
  const residual = `${scientific(result.residual, 2)} (tolerance ${significant(result.tolerance)})`;

  const rows: [label: string, lines: string[]][] = [
    ["misfit", misfits.slice(0, MOST_LINES).map((misfit) => `${misfitText(misfit)}  ${quoted(misfit.text)}`)],
    ["state", [`${names.state} is ${rangeText(result.stateRange)}`]],
    ["control", [...fieldControlLines(result), ...quantityLines(result.controls)]],
    ["constraint", constraintLines(result, paint)],
    ["report", quantityLines(result.reports)],
    [
      result.maximizes ? "maximised" : "cost",
      [paint("bold", significant(result.objective, 10)), ...termLines(result, quoted)],
    ],
    [
      "error",
      Object.entries(result.errors).map(([name, error]) => `${scientific(error, 4)} in ${name} (L2, against exact)`),
    ],
    ["boundary", boundary === null ? [] : [oneLine(boundary)]],
    ["mesh", [meshText(result), unknownsText(result)]],
    ["time", time === null ? [] : [time]],
    ["iterations", [iterationsText(result)]],
    ["residual", status === "infeasible" ? [] : [residual]],
    ["wrote", written.map(oneLine)],
  ];
  const outcome = paint(status === "converged" ? "good" : "bad", verdict(result));
  const headline = `${oneLine(path)}: ${outcome} in ${duration(result.seconds.total)}, method ${result.method}`;
  const body = rows.flatMap(([label, lines]) =>
    lines.map((line, i) => `  ${(i === 0 ? label : "").padEnd(LABEL_WIDTH)}${line}`),
  );
  return [headline, "", ...body, ""].join("\n");
}

function brief(text: string): string {
  return oneLine(cut(text, LONGEST_TEXT));
}

function leftOut(count: number): string[] {
  return count > 0 ? [`and ${grouped(count)} more, which --json gives`] : [];
}

function termLines({ terms }: Result, quoted: (text: string) => string): string[] {
  if (terms.length < 2) return [];
  const values = terms
    .slice(0, MOST_LINES)
    .map(({ value }, i) =>
      i === 0 ? `= ${significant(value, 7)}` : `${value < 0 ? "-" : "+"} ${significant(Math.abs(value), 7)}`,
    );
  const width = Math.max(...values.map(({ length }) => length));
  const lines = values.map((value, i) => `${value.padEnd(width)}  ${quoted(terms[i].text)}`);
  return terms.length > MOST_LINES ? [...lines, `+ ${grouped(terms.length - MOST_LINES)} more terms`] : lines;
}

/** The shares on a bound are known for the first one. */
function fieldControlLines(result: Result): string[] {
  const { fieldControls } = result;
  const lines = fieldControls
    .slice(0, MOST_LINES)
    .flatMap(({ name, range, integral, steady }, index) => [
      `${name} is ${rangeText(range)}, with integral ${significant(integral)}${steady ? "" : " over space and time"}`,
      ...(index === 0 ? [`${name} is ${boundsText(result)}`] : []),
    ]);
  return [...lines, ...leftOut(fieldControls.length - MOST_LINES)];
}

/** One a line if they are few, and else side by side. */
function quantityLines(quantities: Record<string, Quantity>): string[] {
  const entries = Object.entries(quantities);
  const cells = entries
    .slice(0, (MOST_LINES * LINE_WIDTH) / 8)
    .map(([name, value]) => `${brief(name)} ${Array.isArray(value) ? "is" : "="} ${quantityText(value)}`);
  const width = 3 + Math.max(0, ...cells.map(({ length }) => length));
  const columns = cells.length <= MOST_LINES / 2 ? 1 : Math.max(1, Math.floor(LINE_WIDTH / width));
  const lines = Array.from({ length: Math.min(MOST_LINES, Math.ceil(cells.length / columns)) }, (_, line) =>
    cells
      .slice(line * columns, (line + 1) * columns)
      .map((cell) => cell.padEnd(width))
      .join("")
      .trimEnd(),
  );
  return [...lines, ...leftOut(entries.length - lines.length * columns)];
}

function constraintLines(result: Result, paint: Painter): string[] {
  const lines = chiefConstraints(result, MOST_LINES).flatMap(({ text, matters, verdict, place, price }) => {
    const head = `${paint(matters ? "bold" : "dim", brief(text))} ${verdict}`;
    const tail = price && `, with shadow price ${price}`;
    return place.startsWith("hardest") ? [head + tail, `  ${place}`] : [`${head}${place && ` ${place}`}${tail}`];
  });
  return [...lines, ...leftOut(result.constraints.length - MOST_LINES)];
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
    fieldControls: result.fieldControls,
    controls: result.controls,
    constraints: result.constraints,
    reports: result.reports,
    times: result.times,
    maximizes: result.maximizes,
    local: result.local,
    freeBoundary: result.freeBoundary,
    notices: result.notices,
    phases: result.phases,
    seconds: result.seconds,
    outputs: written,
  };
  // A list of numbers takes one line, however many steps there are. No string holds a line break, so none matches.
  const inOneLine = (_: string, items: string) => `[${items.trim().replace(/\s+/g, " ")}]`;
  return `${JSON.stringify(summary, null, 2).replace(/\[\n([-+.\denul,\s]+)\]/g, inOneLine)}\n`;
}

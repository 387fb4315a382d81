// The report of one run: a single HTML file that needs nothing else.
import type { Result } from "../../runtime/result.js";
import { boundsText, freeBoundaryText, misfitText, rangeText, unknownsText, verdict } from "../facts.js";
import { counted, duration, grouped, percent, significant, withMinusSigns } from "../numbers.js";
import { convergenceSection } from "./convergence-section.js";
import { htmlDocument, type ReportSubject } from "./document.js";
import { fieldsSection } from "./fields-section.js";
import { card, markup, meter, table, type Content, type Html } from "./html.js";
import { problemSection } from "./problem-section.js";

const MOST_ROWS = 100;
const STAGE_ORDER = ["read", "mesh", "assembly", "multigrid", "response", "solve", "measures"];

export function runReport(result: Result, subject: ReportSubject): Promise<string> {
  const converged = result.status === "converged";
  return htmlDocument({
    ...subject,
    status: { good: converged, text: verdict(result) },
    interactive: true,
    sections: [
      !converged &&
        markup`<p class="card alert"><b class="bad">This is the last iterate, not the solution:</b> ${result.reason}</p>`,
      tiles(result),
      problemSection(subject.source, result.params),
      fieldsSection(result),
      markup`<div class="pair">${convergenceSection(result)}<div class="stack">${cost(result)}${timings(result)}</div></div>`,
      notices(result),
    ],
  });
}

function tiles(result: Result): Html {
  const { activeShare, misfits, errors, mesh, names } = result;
  const tile = (label: string, value: string, detail: string) =>
    markup`<div><dt>${label}</dt><dd>${withMinusSigns(value)}<small>${detail}</small></dd></div>`;
  return markup`<dl class="tiles">${[
    misfits
      .slice(0, 1)
      .map(({ rms, largest }) => tile("RMS misfit", significant(rms), `${significant(largest)} at most`)),
    tile("State", rangeText(result.stateRange), `the range of ${names.state}`),
    tile(
      "Control's integral",
      significant(result.controlIntegral),
      `${names.control} is ${withMinusSigns(rangeText(result.controlRange))}`,
    ),
    tile("Cost", significant(result.objective, 7), counted(result.terms.length, "term")),
    tile("Control on a bound", percent(activeShare.lower + activeShare.upper), boundsText(result)),
    Object.entries(errors).map(([name, error]) => tile(`Error of ${name}`, significant(error), "in L2, against exact")),
    tile("Nodes", grouped(mesh.nodes), unknownsText(result)),
    tile("Time", duration(result.seconds.total), `method ${result.method}`),
  ]}</dl>\n`;
}

function cost({ terms, objective, misfits }: Result): Html {
  const size = terms.reduce((sum, { value }) => sum + Math.abs(value), 0);
  const number = (value: number) => withMinusSigns(significant(value, 7));
  const code = (text: string) => markup`<code>${text.length > 200 ? `${text.slice(0, 200)}…` : text}</code>`;
  const rows = terms
    .slice(0, MOST_ROWS)
    .map(({ text, value }) => [code(text), number(value), meter(Math.abs(value) / size)]);
  const total = [markup`<b>Total</b>`, markup`<b>${number(objective)}</b>`, ""];
  const distances = misfits
    .slice(0, MOST_ROWS)
    .map((misfit) => markup`<p class="note">Misfit in ${code(misfit.text)}: ${withMinusSigns(misfitText(misfit))}</p>`);
  return card("Cost", table("lrr", ["Term", "Value", "Share"], [...rows, total]), distances);
}

function timings({ seconds }: Result): Html {
  const { total, ...stages } = seconds;
  const rest = total - Object.values(stages).reduce((sum, time) => sum + time, 0);
  const shown = Object.entries({
    ...Object.fromEntries(STAGE_ORDER.map((stage) => [stage, 0])),
    ...stages,
    other: rest,
  }).filter(([, time]) => time > 0);
  const rows: Content[][] = shown.map(([stage, time]) => [stage, duration(time), meter(time / total)]);
  rows.push([markup`<b>Total</b>`, markup`<b>${duration(total)}</b>`, ""]);
  return card("Timings", table("lrr", ["Stage", "Time", "Share"], rows));
}

function notices(result: Result): Content {
  const boundary = freeBoundaryText(result);
  const texts = [
    ...(boundary === null ? [] : [`Boundary: ${boundary}`]),
    ...result.notices.map(({ message }) => message),
  ];
  return texts.length > 0 && card("Notices", markup`<ul>${texts.map((text) => markup`<li>${text}</li>`)}</ul>`);
}

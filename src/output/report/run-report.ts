// The report of one run: a single HTML file that needs nothing else.
import type { Result } from "../../runtime/result.js";
import { boundsText, freeBoundaryText, misfitText, rangeText, timeText, unknownsText, verdict } from "../facts.js";
import { counted, duration, grouped, percent, significant, withMinusSigns } from "../numbers.js";
import { convergenceSection } from "./convergence-section.js";
import { decisionsSection } from "./decisions-section.js";
import { htmlDocument, type ReportSubject } from "./document.js";
import { fieldsSection } from "./fields-section.js";
import { card, code, markup, meter, table, type Content, type Html } from "./html.js";
import { problemSection } from "./problem-section.js";
import { timeSection } from "./time-section.js";

const MOST_ROWS = 100;
/** This leaves room for the fonts, the script and the source in a file of 10 MB. */
const MOST_BYTES = 8_400_000;
const STAGE_ORDER = ["read", "mesh", "assembly", "multigrid", "response", "solve", "measures"];

export function runReport(result: Result, subject: ReportSubject): Promise<string> {
  const converged = result.status === "converged";
  const warning =
    result.status === "infeasible"
      ? "This is the least miss, not a solution:"
      : "This is the last iterate, not the solution:";
  const before = markup`${[
    !converged && markup`<p class="card alert"><b class="bad">${warning}</b> ${result.reason}</p>`,
    tiles(result),
    problemSection(subject.source, result.params),
    decisionsSection(result),
  ]}`;
  const after = markup`${[
    timeSection(result),
    markup`<div class="pair">${convergenceSection(result)}<div class="stack">${cost(result)}${timings(result)}</div></div>`,
    notices(result),
  ]}`;
  const room = Math.max(MOST_BYTES / 4, MOST_BYTES - before.text.length - after.text.length);
  return htmlDocument({
    ...subject,
    status: { good: converged, text: verdict(result) },
    interactive: true,
    sections: [before, fieldsSection(result, room), after],
  });
}

function tiles(result: Result): Html {
  const { activeShare, misfits, errors, mesh, names, fieldControls, times } = result;
  const first = fieldControls.slice(0, 1);
  const control = fieldControls.length > 1 ? first[0].name : "Control";
  const tile = (label: string, value: string, detail: string) =>
    markup`<div><dt>${label}</dt><dd>${withMinusSigns(value)}<small>${detail}</small></dd></div>`;
  return markup`<dl class="tiles">${[
    misfits
      .slice(0, 1)
      .map(({ rms, largest }) => tile("RMS misfit", significant(rms), `${significant(largest)} at most`)),
    tile("State", rangeText(result.stateRange), `the range of ${names.state}`),
    first.map(({ name, range, integral, steady }) =>
      tile(
        `${control}'s integral`,
        significant(integral),
        `${steady ? "" : "over time too; "}${name} is ${withMinusSigns(rangeText(range))}`,
      ),
    ),
    tile(
      result.maximizes ? "Maximised" : "Cost",
      significant(result.objective, 7),
      counted(result.terms.length, "term"),
    ),
    first.map(() => tile(`${control} on a bound`, percent(activeShare.lower + activeShare.upper), boundsText(result))),
    Object.entries(errors).map(([name, error]) => tile(`Error of ${name}`, significant(error), "in L2, against exact")),
    tile("Nodes", grouped(mesh.nodes), unknownsText(result)),
    times.length > 0 && tile("Steps", grouped(times.length - 1), withMinusSigns(timeText(result) ?? "")),
    tile(times.length > 0 ? "Time to solve" : "Time", duration(result.seconds.total), `method ${result.method}`),
  ]}</dl>\n`;
}

function cost({ terms, objective, misfits }: Result): Html {
  const size = terms.reduce((sum, { value }) => sum + Math.abs(value), 0);
  const number = (value: number) => withMinusSigns(significant(value, 7));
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

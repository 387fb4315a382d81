// The report of a study: a single HTML file that needs nothing else.
import { counted, duration, scientific } from "../output/numbers.js";
import type { Series } from "../output/plot/plot.js";
import { drawChart } from "../output/report/chart.js";
import type { ReportSubject } from "../output/report/document.js";
import { card, markup, type Content } from "../output/report/html.js";
import { runsReport } from "../output/report/runs-report.js";
import { errorOf } from "./errors.js";
import type { Study, StudyRow } from "./study.js";
import { studyTable } from "./table.js";

const MOST_CHARTS = 5;

type Figure = (row: StudyRow) => number | null;

export function studyReport(study: Study, subject: ReportSubject): Promise<string> {
  const charts = [...study.measured.slice(0, MOST_CHARTS).map(({ name }) => errorChart(study, name)), timeChart(study)];
  return runsReport(subject, { ...study, charts, table: studyTable(study) });
}

function errorChart(study: Study, name: string): Content {
  const inSpace = study.refined === "space";
  const size: Figure = (row) => (inSpace ? row.h : row.dt);
  const error: Figure = (row) => errorOf(row, name).error;
  const chart = drawChart({
    description: `The error of ${name} against the ${inSpace ? "mesh size" : "time step"}, on logarithmic axes`,
    x: { label: inSpace ? "h, the longest edge" : "time step", scale: "log" },
    y: { label: `L2 error of ${name}`, scale: "log" },
    coincident: true,
    series: [...slope(study.rows, name, size), ...byMethod(study, size, error, scientific)],
  });
  const title = study.measured.length > 1 ? `Error of ${name}` : "Error";
  return card(title, chart ?? markup`<p class="note">Errors need an exact statement, or at least two levels.</p>`);
}

function timeChart(study: Study): Content {
  const label = study.rows.some(({ steps }) => steps !== null) ? "nodes × steps" : "nodes";
  const size: Figure = ({ nodes, steps }) => nodes && nodes * (steps ?? 1);
  const chart = drawChart({
    description: `The time against the number of ${label}, on logarithmic axes`,
    x: { label, scale: "log" },
    y: { label: "seconds", scale: "log" },
    series: byMethod(study, size, ({ seconds }) => seconds, duration),
  });
  return card("Time", chart);
}

function byMethod({ rows }: Study, x: Figure, y: Figure, format: (value: number) => string): Series[] {
  return [...new Set(rows.map(({ method }) => method))].map((label, color) => {
    const own = rows.filter(({ method }) => method === label);
    const dot = (i: number) => {
      const { nodes, steps, status } = own[i];
      const size = counted(nodes ?? 0, "node") + (steps ? ` and ${counted(steps, "step")}` : "");
      return { title: `${label} on ${size}: ${format(y(own[i]) ?? NaN)}, ${status}`, hollow: status !== "converged" };
    };
    return { label, color, x: own.map((row) => x(row) ?? NaN), y: own.map((row) => y(row) ?? NaN), dot };
  });
}

/** A guide below the errors, whose slope is the mean order of the first method that has one. */
function slope(rows: StudyRow[], name: string, size: Figure): Series[] {
  const method = rows.find((row) => errorOf(row, name).order !== null)?.method;
  const own = rows.filter((row) => row.method === method && row.status === "converged" && errorOf(row, name).error);
  const orders = own.flatMap((row) => errorOf(row, name).order ?? []);
  if (orders.length === 0) return [];
  const order = orders.reduce((sum, each) => sum + each) / orders.length;
  const x = [own[0], own[own.length - 1]].map((row) => size(row) ?? NaN);
  const y = x.map((each) => ((errorOf(own[0], name).error ?? NaN) / 2) * (each / x[0]) ** order);
  return [{ label: `order ${order.toFixed(2)}`, color: -1, dashed: true, x, y }];
}

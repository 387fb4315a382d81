// The report of a study: a single HTML file that needs nothing else.
import { counted, duration, grouped, scientific, withMinusSigns } from "../output/numbers.js";
import type { Series } from "../output/plot/plot.js";
import { drawChart } from "../output/report/chart.js";
import { htmlDocument, type ReportSubject } from "../output/report/document.js";
import { card, markup, table, type Content } from "../output/report/html.js";
import { problemSection } from "../output/report/problem-section.js";
import type { Study, StudyRow } from "./study.js";
import { studyTable } from "./table.js";

export function studyReport(study: Study, subject: ReportSubject): Promise<string> {
  const { header, align, rows, notes } = studyTable(study);
  const marked = study.rows.filter(({ status }) => status !== "converged").length;
  const runs = counted(study.rows.length, "run");
  return htmlDocument({
    ...subject,
    status: { good: marked === 0, text: marked === 0 ? `${runs} converged` : `${marked} of ${runs} did not converge` },
    interactive: false,
    sections: [
      problemSection(subject.source, study.params),
      markup`<div class="pair">${errorChart(study)}${timeChart(study)}</div>`,
      card(
        "Runs",
        table(
          align,
          header,
          rows.map((cells) => cells.map((cell, i) => (align[i] === "r" ? withMinusSigns(cell) : cell))),
        ),
        markup`<ul class="note">${notes.map((note) => markup`<li>${note}</li>`)}</ul>`,
      ),
    ],
  });
}

function errorChart(study: Study): Content {
  const chart = drawChart({
    description: "The error of the control against the mesh size, on logarithmic axes",
    x: { label: "h, the longest edge", scale: "log" },
    y: { label: `L2 error of ${study.names.control}`, scale: "log" },
    coincident: true,
    series: [...slope(study.rows), ...byMethod(study, "h", "error", scientific)],
  });
  return card("Error", chart ?? markup`<p class="note">Errors need an exact statement, or at least two meshes.</p>`);
}

function timeChart(study: Study): Content {
  const chart = drawChart({
    description: "The time against the number of nodes, on logarithmic axes",
    x: { label: "nodes", scale: "log" },
    y: { label: "seconds", scale: "log" },
    series: byMethod(study, "nodes", "seconds", duration),
  });
  return card("Time", chart);
}

function byMethod(
  { rows }: Study,
  x: "h" | "nodes",
  y: "error" | "seconds",
  format: (value: number) => string,
): Series[] {
  return [...new Set(rows.map(({ method }) => method))].map((label, color) => {
    const own = rows.filter(({ method }) => method === label);
    const dot = (i: number) => ({
      title: `${label} on ${grouped(own[i].nodes ?? 0)} nodes: ${format(own[i][y] ?? NaN)}, ${own[i].status}`,
      hollow: own[i].status !== "converged",
    });
    return { label, color, x: own.map((row) => row[x] ?? NaN), y: own.map((row) => row[y] ?? NaN), dot };
  });
}

/** A guide below the errors, whose slope is the mean order of the first method that has one. */
function slope(rows: StudyRow[]): Series[] {
  const method = rows.find(({ order }) => order !== null)?.method;
  const own = rows.flatMap(({ h, error, ...row }) =>
    row.method === method && row.status === "converged" && h && error ? [{ x: h, y: error / 2 }] : [],
  );
  if (own.length < 2) return [];
  const [first, last] = [own[0], own[own.length - 1]];
  const order = Math.log(first.y / last.y) / Math.log(first.x / last.x);
  return [{ label: `order ${order.toFixed(2)}`, color: -1, dashed: true, x: [first.x, last.x], y: [first.y, last.y] }];
}

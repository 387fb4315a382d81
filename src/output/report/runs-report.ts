// The page of a study or a sweep: the problem, some charts, and a table of the runs.
import { counted, withMinusSigns } from "../numbers.js";
import type { TextTable } from "../tables.js";
import { htmlDocument, type ReportSubject } from "./document.js";
import { card, markup, table, type Content } from "./html.js";
import { problemSection } from "./problem-section.js";

interface Runs {
  rows: { status: string }[];
  params: Record<string, number>;
  charts: Content[];
  table: TextTable;
}

export function runsReport(subject: ReportSubject, runs: Runs): Promise<string> {
  const { header, align, rows, notes } = runs.table;
  const marked = runs.rows.filter(({ status }) => status !== "converged").length;
  const all = counted(rows.length, "run");
  const charts = runs.charts.filter(Boolean);
  const pairs = charts.flatMap((_, k) =>
    k % 2 === 0 ? markup`<div class="pair">${charts.slice(k, k + 2)}</div>` : [],
  );
  return htmlDocument({
    ...subject,
    status: { good: marked === 0, text: marked === 0 ? `${all} converged` : `${marked} of ${all} did not converge` },
    interactive: false,
    sections: [
      problemSection(subject.source, runs.params),
      pairs,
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

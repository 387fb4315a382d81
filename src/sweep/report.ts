// The report of a sweep: a single HTML file that needs nothing else.
import { significant } from "../output/numbers.js";
import type { Series } from "../output/plot/plot.js";
import { drawChart } from "../output/report/chart.js";
import type { ReportSubject } from "../output/report/document.js";
import { card, markup, type Content } from "../output/report/html.js";
import { runsReport } from "../output/report/runs-report.js";
import { describePoint, sweepTable } from "./formats.js";
import { quantitiesOf, type Quantity } from "./quantities.js";
import type { Sweep } from "./sweep.js";
import { curvesOf, scaleFor } from "./trade-off.js";

/** As many as there are colours. */
const MOST_SERIES = 8;
const LONGEST_LABEL = 52;

type Plotted = Pick<Quantity, "text" | "of">;

export function sweepReport(sweep: Sweep, subject: ReportSubject): Promise<string> {
  const { rows } = sweep;
  const all = quantitiesOf(rows);
  const ofKind = (kind: Quantity["kind"]) => all.filter((each) => each.kind === kind);
  const cost: Plotted = { text: "cost", of: ({ objective }) => objective ?? undefined };
  const terms = ofKind("term");
  const charts = [
    tradeOffChart(sweep),
    terms.length > 1 && chart(sweep, "Cost", [cost, ...terms]),
    chart(sweep, "Misfit", ofKind("misfit"), "root mean square distance"),
    chart(sweep, "Controls", ofKind("control")),
    // Reports and prices each have a unit of their own.
    ...ofKind("report")
      .slice(0, MOST_SERIES)
      .map((each) => chart(sweep, each.text, [each])),
    ...ofKind("price")
      .slice(0, MOST_SERIES)
      .map((each) => chart(sweep, "Shadow price", [each])),
  ];
  const first = rows.find(({ status }) => status !== "failed") ?? rows[0];
  const isFixed = ([name, value]: [string, number]) =>
    !sweep.varied.includes(name) && rows.every((row) => row.status === "failed" || row.params[name] === value);
  const params = Object.fromEntries(Object.entries(first.params).filter(isFixed));
  return runsReport(subject, { rows, params, charts, table: sweepTable(sweep) });
}

function tradeOffChart({ tradeOff, rows, varied }: Sweep): Content {
  if (!tradeOff) return card("Trade-off", markup`<p class="note">It needs two runs that converged.</p>`);
  const curves = tradeOff.curves.slice(0, MOST_SERIES);
  const corners = curves.flatMap(({ corner, rows: own, x, y }) =>
    corner === null ? [] : { row: rows[corner], x: x[own.indexOf(corner)], y: y[own.indexOf(corner)] },
  );
  const series = curves.map(({ rows: own, x, y }, color) => ({
    label: describePoint(rows[own[0]] ?? rows[0], varied.slice(0, -1)) || `one dot for each ${varied[0]}`,
    color,
    x,
    y,
    dot: (k: number) => ({ title: describePoint(rows[own[k]], varied) }),
  }));
  const marked: Series = {
    label: "corner",
    color: curves.length === 1 ? 1 : -1,
    x: corners.flatMap(({ x }) => [x, NaN]),
    y: corners.flatMap(({ y }) => [y, NaN]),
    dot: (k) => ({ title: `corner: ${describePoint(corners[k >> 1].row, varied)}` }),
  };
  const drawn = drawChart({
    description: `${tradeOff.y.label} against ${tradeOff.x.label}`,
    x: { ...tradeOff.x, label: shortened(tradeOff.x.label) },
    y: { ...tradeOff.y, label: shortened(tradeOff.y.label) },
    series: corners.length > 0 ? [...series, marked] : series,
    marks: corners.length === 1 ? [{ at: corners[0].x, label: describePoint(corners[0].row, varied.slice(-1)) }] : [],
  });
  const note =
    corners.length > 0
      ? "Past the corner, a small gain on one axis costs much on the other."
      : "The curve has no corner over these values.";
  const left = tradeOff.curves.length > curves.length && ` The first ${MOST_SERIES} curves are drawn.`;
  return card("Trade-off", drawn, markup`<p class="note">${note}${left}</p>`);
}

/** Against the last varied parameter. */
function chart({ rows, varied }: Sweep, title: string, quantities: Plotted[], label = ""): Content {
  const name = varied[varied.length - 1];
  const curves = curvesOf(rows, varied).map((curve) => curve.map((index) => rows[index]));
  const series = quantities
    .slice(0, MOST_SERIES)
    .flatMap((quantity) => curves.map((own) => ({ ...quantity, own })))
    .slice(0, MOST_SERIES)
    .map(({ text, of, own }, color) => ({
      label: [shortened(text), describePoint(own[0], varied.slice(0, -1))].filter(Boolean).join(", "),
      color,
      x: own.map(({ params }) => params[name]),
      y: own.map((row) => of(row) ?? NaN),
      dot: (k: number) => ({ title: `${describePoint(own[k], varied)}: ${significant(of(own[k]) ?? NaN, 6)}` }),
    }));
  const corners = rows.filter(({ corner }) => corner);
  const drawn = drawChart({
    description: `${title} against ${name}`,
    x: { label: name, scale: scaleFor(series.flatMap(({ x }) => x)) },
    y: {
      label: label || (quantities.length === 1 ? shortened(quantities[0].text) : ""),
      scale: scaleFor(series.flatMap(({ y }) => y)),
    },
    series,
    marks: corners.length === 1 ? [{ at: corners[0].params[name], label: "corner" }] : [],
  });
  return drawn && card(title, drawn);
}

function shortened(text: string): string {
  return text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text;
}

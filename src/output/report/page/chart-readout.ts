// The values of a line plot at its point that is nearest to the pointer.
import { onScale, withMinusSigns } from "../../numbers.js";
import { rangeOf, spanOf } from "../../picture/range.js";
import type { ChartPoint, ChartValues } from "../chart-values.js";
import { followPointer, hideReadout, row, showReadout } from "./readout-box.js";

export function connectChart(svg: SVGSVGElement): void {
  const { abscissa, area, series } = JSON.parse(svg.dataset.values ?? "") as ChartValues;
  const points = series.flatMap(({ runs }) => runs.flat());
  const [xSpan, ySpan] = [1, 2].map((k) => spanOf(rangeOf(points.map((point) => point[k]))));
  const cursor = svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "path"));
  cursor.classList.add("frame");
  const hide = () => {
    cursor.removeAttribute("d");
    hideReadout();
  };
  const show = (event: PointerEvent) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse());
    if (at.y < area.top || at.y > area.bottom) return hide();
    const [place, x] = points.reduce((a, b) => (Math.abs(b[0] - at.x) < Math.abs(a[0] - at.x) ? b : a));
    cursor.setAttribute("d", `M${place} ${area.top}V${area.bottom}`);
    const rows = series.flatMap(({ label, runs }) => {
      const y = valueAt(runs, x);
      return y === null ? [] : [row(label, label, withMinusSigns(onScale(y, ySpan)), "")];
    });
    showReadout(event, [...rows, row(abscissa, abscissa, withMinusSigns(onScale(x, xSpan)), "coordinate")]);
  };
  followPointer(svg, show, hide);
}

/** Null in a gap. */
function valueAt(runs: ChartPoint[][], x: number): number | null {
  const run = runs.find((points) => points[0][1] <= x && x <= points[points.length - 1][1]);
  if (run === undefined) return null;
  const next = run.findIndex((point) => point[1] >= x);
  const [[, x0, y0], [, x1, y1]] = [run[Math.max(0, next - 1)], run[next]];
  return x === x1 ? y1 : y0 + ((x - x0) / (x1 - x0)) * (y1 - y0);
}

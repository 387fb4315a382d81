// The fields of a result side by side, and panels of the main figures. In time, a row of instants for each field.
import type { Result } from "../../runtime/result.js";
import { contactOf, spreadInstants } from "../instants.js";
import { buildScene } from "../picture/build-scene.js";
import { heightFor } from "../picture/camera.js";
import { instantText } from "../picture/captions.js";
import type { Scene } from "../picture/scene.js";
import { fieldPlots, type FieldPlot } from "../plot/field-plots.js";
import type { PlotPanel } from "../plot/plot.js";
import { timePlots } from "../plot/time-plots.js";
import { Canvas } from "./canvas.js";
import { factsPanels } from "./facts-panel.js";
import { drawPlot } from "./line-plot.js";
import { DENSITY, drawTitle, TITLE_HEIGHT, type Panel } from "./panel.js";
import { picturePanels } from "./pictures.js";

const PADDING = 14;
const PLOT_HEIGHT = 290;
const INSTANTS = 4;
/** Of each kind. */
const MOST_TIME_PLOTS = 4;

export function drawFigure(result: Result, name: string): Uint8Array {
  const instants = instantsOf(result);
  const scene = chiefLayers(buildScene(result, instants));
  const plots = [
    ...fieldPlots(result).map((plot) => overlaid(plot, instants, result.times)),
    ...timePlots(result).flatMap(({ items }) => items.slice(0, MOST_TIME_PLOTS).flatMap((make) => make())),
  ].map(plotPanel);
  const facts = factsPanels(result, scene, name);
  const isWide = scene !== null && heightFor(scene, 360) < 200;
  const inTime = scene !== null && scene.times.length > 0;
  const count = plots.length + (scene?.layers.length ?? 0) + facts.length;
  const columns = inTime && !isWide ? Math.max(3, instants.length) : isWide || count === 4 || count === 2 ? 2 : 3;
  const width = columns === 2 ? 480 : 360;
  const pictures = scene ? picturePanels(scene, width) : [];
  // Each field that changes begins a row.
  const blocks = inTime
    ? [
        ...pictures.filter(({ length }) => length > 1),
        [...pictures.filter(({ length }) => length === 1).flat(), ...plots, ...facts],
      ]
    : [[...plots, ...pictures.flat(), ...facts]];
  const rows = blocks.flatMap((panels) =>
    Array.from({ length: Math.ceil(panels.length / columns) }, (_, row) =>
      panels.slice(row * columns, (row + 1) * columns),
    ),
  );
  return drawRows(rows, columns, width);
}

/** Evenly spread, but that one in between moves to where a constraint binds hardest, if none would show it. */
function instantsOf(result: Result): number[] {
  const instants = spreadInstants(result, INSTANTS, false);
  const contact = contactOf(result);
  const hardest = result.constraints.find(({ point, time }) => point !== null && time !== null)?.time ?? null;
  if (hardest === null || instants.some((instant) => contact?.at(instant).includes(1) ?? true)) return instants;
  const wanted = result.times.indexOf(hardest);
  return instants.with(Math.abs(instants[1] - wanted) < Math.abs(instants[2] - wanted) ? 1 : 2, wanted);
}

function drawRows(rows: Panel[][], columns: number, width: number): Uint8Array {
  const tops = [PADDING];
  for (const row of rows) tops.push(tops[tops.length - 1] + Math.max(...row.map(({ height }) => height)));
  const canvas = new Canvas(2 * PADDING + columns * width, tops[tops.length - 1] + PADDING, DENSITY);
  rows.forEach((panels, row) => {
    panels.forEach((panel, column) => panel.draw(canvas, { x: PADDING + column * width, y: tops[row], width }));
  });
  return canvas.toPng();
}

/** In time there is room for the controls and the state alone. */
function chiefLayers(scene: Scene | null): Scene | null {
  if (scene === null || scene.times.length === 0) return scene;
  return { ...scene, layers: scene.layers.filter(({ key }) => key === "state" || key.startsWith("control")) };
}

/** One line for each instant. */
function overlaid({ at, ...panel }: FieldPlot, instants: number[], times: number[]): PlotPanel {
  if (at === null) return panel;
  const series = instants.map((instant, color) => ({
    ...at(instant).series[0],
    label: instantText(times, instant, 3),
    color,
  }));
  return { ...panel, plot: { ...panel.plot, series, limits: [] } };
}

function plotPanel(panel: PlotPanel): Panel {
  return {
    height: TITLE_HEIGHT + PLOT_HEIGHT,
    draw(canvas, frame) {
      drawTitle(canvas, frame, panel);
      drawPlot(canvas, panel.plot, [frame.x, frame.y + TITLE_HEIGHT], frame.width, PLOT_HEIGHT);
    },
  };
}

// The fields of a result side by side, and a panel of the main figures.
import type { Result } from "../../runtime/result.js";
import { meshText, misfitText, verdict } from "../facts.js";
import { percent, significant, withMinusSigns } from "../numbers.js";
import { buildScene } from "../picture/build-scene.js";
import { AXIS_NAMES, heightFor } from "../picture/camera.js";
import { coordinateText, sizeText } from "../picture/captions.js";
import { isStretched, type Scene } from "../picture/scene.js";
import { fieldPlots, type PlotPanel } from "../plot/field-plots.js";
import { oneLine } from "../text.js";
import { Canvas } from "./canvas.js";
import { drawText } from "./lettering.js";
import { drawPlot } from "./line-plot.js";
import { DENSITY, drawTitle, INK, INSET, MUTED, RULE, TITLE_HEIGHT, type Frame, type Panel } from "./panel.js";
import { picturePanels } from "./pictures.js";

const ALARM = 0xc0392b;
const PADDING = 14;
const PLOT_HEIGHT = 290;
const FACT_HEIGHT = 24;
const MOST_PARAMS = 5;

export function drawFigure(result: Result, name: string): Uint8Array {
  const scene = buildScene(result);
  const plots = fieldPlots(result);
  const count = plots.length + (scene?.layers.length ?? 0) + 1;
  const columns = (scene && heightFor(scene, 360) < 200) || count === 4 ? 2 : 3;
  const width = columns === 2 ? 480 : 360;
  const facts = factsOf(result, scene);
  const panels: Panel[] = [
    ...plots.map(plotPanel),
    ...(scene ? picturePanels(scene, width) : []),
    {
      height: TITLE_HEIGHT + FACT_HEIGHT * (facts.length + 1),
      draw: (canvas, frame) => drawFacts(canvas, frame, name, facts),
    },
  ];
  const tops = [PADDING];
  for (let first = 0; first < count; first += columns) {
    tops.push(tops[tops.length - 1] + Math.max(...panels.slice(first, first + columns).map(({ height }) => height)));
  }
  const canvas = new Canvas(2 * PADDING + columns * width, tops[tops.length - 1] + PADDING, DENSITY);
  panels.forEach((panel, i) => {
    panel.draw(canvas, { x: PADDING + (i % columns) * width, y: tops[Math.floor(i / columns)], width });
  });
  return canvas.toPng();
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

interface Fact {
  label: string;
  text: string;
  color?: number;
}

function factsOf(result: Result, scene: Scene | null): Fact[] {
  const { activeShare, misfits, errors } = result;
  const facts: Fact[] = [
    { label: "Status", text: verdict(result), color: result.status === "converged" ? INK : ALARM },
    ...misfits.slice(0, 1).map((misfit) => ({ label: "Misfit", text: withMinusSigns(misfitText(misfit)) })),
    { label: "Cost", text: withMinusSigns(significant(result.objective, 7)) },
    { label: "On a bound", text: `${percent(activeShare.lower + activeShare.upper)} of the control` },
    ...(activeShare.zero > 0 ? [{ label: "Held at zero", text: `${percent(activeShare.zero)} of the control` }] : []),
    ...Object.entries(errors).map(([field, error]) => ({
      label: `Error of ${field}`,
      text: withMinusSigns(significant(error)),
    })),
    { label: "Mesh", text: meshText(result) },
    ...Object.entries(result.params)
      .slice(0, MOST_PARAMS)
      .map(([label, value]) => ({ label, text: withMinusSigns(significant(value, 7)) })),
  ];
  if (scene?.dimension === 3) {
    const { axis, position } = scene.slice;
    facts.push({ label: "Size", text: sizeText(scene) });
    facts.push({ label: "Slice", text: `${AXIS_NAMES[axis]} = ${coordinateText(scene, axis, position)}` });
  }
  if (scene && isStretched(scene)) facts.push({ label: "Axes", text: "not to the same scale" });
  return facts;
}

function drawFacts(canvas: Canvas, { x, y, width }: Frame, name: string, facts: Fact[]): void {
  const [left, room] = [x + INSET.left, width - INSET.left - INSET.right];
  drawText(canvas, oneLine(name), left, y + TITLE_HEIGHT - 8, { size: 14, color: INK, bold: true, maxWidth: room });
  facts.forEach(({ label, text, color = INK }, row) => {
    const top = y + TITLE_HEIGHT + 14 + row * FACT_HEIGHT;
    canvas.rectangle(left, top, room, 0.7, RULE);
    const middle = top + FACT_HEIGHT / 2;
    const used = drawText(canvas, label, left, middle, { size: 11.5, color: MUTED, maxWidth: room / 2 });
    drawText(canvas, text, left + room, middle, { size: 11.5, color, align: "end", maxWidth: room - used - 8 });
  });
}

// The panel of a PNG that gives the main figures.
import type { Result } from "../../runtime/result.js";
import { chiefConstraints, quantityText, type Quantity } from "../decisions.js";
import { meshText, misfitText, timeText, verdict } from "../facts.js";
import { grouped, percent, significant, withMinusSigns } from "../numbers.js";
import { AXIS_NAMES } from "../picture/camera.js";
import { coordinateText, sizeText } from "../picture/captions.js";
import { isStretched, type Scene } from "../picture/scene.js";
import { oneLine } from "../text.js";
import type { Canvas } from "./canvas.js";
import { drawText } from "./lettering.js";
import { INK, INSET, MUTED, RULE, TITLE_HEIGHT, type Frame, type Panel } from "./panel.js";

const ALARM = 0xc0392b;
const FACT_HEIGHT = 24;
/** Of each kind. */
const MOST_LISTED = 10;
const MOST_PARAMS = 5;

interface Fact {
  label: string;
  text: string;
  color?: number;
}

/** One more holds the uniform controls, constraints and reports, if there are any. */
export function factsPanels(result: Result, scene: Scene | null, name: string): Panel[] {
  const panel = (title: string, facts: Fact[]): Panel => ({
    height: TITLE_HEIGHT + FACT_HEIGHT * (facts.length + 1),
    draw: (canvas, frame) => drawFacts(canvas, frame, title, facts),
  });
  const decisions = decisionsOf(result);
  return [...(decisions.length > 0 ? [panel("Results", decisions)] : []), panel(name, factsOf(result, scene))];
}

function decisionsOf(result: Result): Fact[] {
  const more = (count: number, noun: string) =>
    count > MOST_LISTED ? [{ label: `Other ${noun}`, text: grouped(count - MOST_LISTED) }] : [];
  const numbers = (quantities: Record<string, Quantity>, noun: string) => {
    const entries = Object.entries(quantities).filter(([, value]) => !Array.isArray(value));
    const shown = entries.slice(0, MOST_LISTED).map(([label, value]) => ({ label, text: quantityText(value) }));
    return [...shown, ...more(entries.length, noun)];
  };
  const constraints = chiefConstraints(result, MOST_LISTED).map(({ text, matters, verdict: standing, price }) => ({
    label: oneLine(text),
    text: price ? `binds, price ${price}` : standing,
    color: matters && result.status !== "converged" ? ALARM : INK,
  }));
  return [
    ...numbers(result.controls, "controls"),
    ...constraints,
    ...more(result.constraints.length, "constraints"),
    ...numbers(result.reports, "reports"),
  ].map((fact) => ({ ...fact, text: withMinusSigns(fact.text) }));
}

function factsOf(result: Result, scene: Scene | null): Fact[] {
  const { activeShare, misfits, errors, fieldControls } = result;
  const control = fieldControls.length > 1 ? fieldControls[0].name : "the control";
  const time = timeText(result);
  const facts: Fact[] = [
    { label: "Status", text: verdict(result), color: result.status === "converged" ? INK : ALARM },
    ...misfits.slice(0, 1).map((misfit) => ({ label: "Misfit", text: withMinusSigns(misfitText(misfit)) })),
    { label: result.maximizes ? "Maximised" : "Cost", text: withMinusSigns(significant(result.objective, 7)) },
    ...(fieldControls.length > 0
      ? [{ label: "On a bound", text: `${percent(activeShare.lower + activeShare.upper)} of ${control}` }]
      : []),
    ...(activeShare.zero > 0 ? [{ label: "Held at zero", text: `${percent(activeShare.zero)} of ${control}` }] : []),
    ...Object.entries(errors).map(([field, error]) => ({
      label: `Error of ${field}`,
      text: withMinusSigns(significant(error)),
    })),
    { label: "Mesh", text: meshText(result) },
    ...(time === null ? [] : [{ label: "Time", text: withMinusSigns(time) }]),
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

// The fields of a result, each with its colours.
import type { Result } from "../../runtime/result.js";
import { activeFrames, contactOf, controlFrames, frameAt, lastInstant, stateFrames } from "../instants.js";
import { significant, withMinusSigns } from "../numbers.js";
import { gradient, signedGradient } from "./gradients.js";
import { isConstant, joined, rangeOver, spanOf, type Range } from "./range.js";
import type { Gradient, Layer } from "./scene.js";

type Field = (instant: number) => Float64Array;
type Heading = Pick<Layer, "key" | "title" | "symbol" | "piece">;

/** The index of the piece on which each field control that is shown lives, and that of the target. */
export interface Homes {
  controls: number[];
  target: number;
}

/**
 * Each has a frame for each of `instants`, and a scale that serves all of time.
 * A constant target and an empty active set have nothing to show, and get no layer.
 */
export function layersOf(result: Result, homes: Homes, instants: number[]): Layer[] {
  const controls = controlFrames(result).slice(0, homes.controls.length);
  const controlLayers = controls.map(({ name, frames }, index) => {
    const inPart = result.details?.controlParts[index].nodes;
    const field: Field = (instant) =>
      frameAt(frames, instant).map((value, node) => (inPart?.[node] === 0 ? NaN : value));
    const range = rangeOver(frames.length, field);
    const changesSign = Math.min(-range.least, range.greatest) > 0.05 * spanOf(range);
    const scale = changesSign ? signedGradient(range) : gradient(range, range, "control");
    const heading = { key: controlKey(index), title: "Control", symbol: name, piece: homes.controls[index] };
    return layer(heading, field, scale, frames.length > 1 ? instants : [0]);
  });
  return [
    ...controlLayers,
    ...stateLayers(result, homes.target, instants),
    ...(controls.length > 0 ? activeLayers(result, homes.controls[0], instants) : []),
  ];
}

export function controlKey(index: number): string {
  return index === 0 ? "control" : `control-${index + 1}`;
}

function stateLayers(result: Result, piece: number, instants: number[]): Layer[] {
  const { names, details } = result;
  const states = stateFrames(result);
  const stateRange = rangeOver(states.length, (instant) => states[instant]);
  const contact = contactOf(result);
  const stateLayer = (bar: Range): Layer => ({
    ...layer(
      { key: "state", title: "State", symbol: names.state, piece: 0 },
      (instant) => states[instant],
      gradient(stateRange, bar, "state"),
      instants,
    ),
    contact: contact && { label: contact.label, values: stacked(instants, (instant) => contact.at(instant)) },
  });
  const targets = details?.frames.target;
  if (!targets) return [stateLayer(stateRange)];

  const target: Field = (instant) => targets[instant];
  const targetRange = rangeOver(targets.length, target);
  const both = joined(stateRange, targetRange);
  const varies = !isConstant(targetRange);
  // One bar for both lets the eye compare them, unless it would wash the state out.
  const shared = varies && spanOf(stateRange) >= 0.4 * spanOf(both);
  const targetScale = gradient(targetRange, shared ? both : targetRange, "state");
  const misfit: Field = (instant) => states[instant].map((value, node) => value - targets[instant][node]);
  const symbol = `${names.state} ${varies ? "− target" : minus(targetRange.least)}`;
  const misfitScale = signedGradient(rangeOver(lastInstant(result) + 1, misfit));
  return [
    stateLayer(shared ? both : stateRange),
    ...(varies ? [layer({ key: "target", title: "Target", symbol: "", piece }, target, targetScale, instants)] : []),
    layer({ key: "misfit", title: "Misfit", symbol, piece }, misfit, misfitScale, instants),
  ];
}

function minus(value: number): string {
  return `${value < 0 ? "+" : "−"} ${withMinusSigns(significant(Math.abs(value), 7))}`;
}

/** For the first field control. */
function activeLayers(result: Result, piece: number, instants: number[]): Layer[] {
  const [sets, controls] = [activeFrames(result), controlFrames(result)];
  const inPart = result.details?.controlNodes;
  const sparse = result.active.zero > 0;
  if (!sparse && !sets.some((set) => set.some((side, node) => side !== 0 && inPart?.[node] !== 0))) return [];
  const entries = [
    { label: "lower bound", color: 0x3b75c4 },
    { label: "free", color: 0xe6d9b3 },
    { label: "upper bound", color: 0xd9533c },
    ...(sparse ? [{ label: "zero", color: 0x7d8794 }] : []),
  ];
  const values = stacked(sets.length > 1 ? instants : [0], (instant) => {
    const control = frameAt(controls[0].frames, instant);
    const isZero = (node: number) => sparse && control[node] === 0 && inPart?.[node] !== 0;
    return sets[instant].map((side, node) => (side === 0 && isZero(node) ? 3 : side + 1));
  });
  const symbol = controls.length > 1 ? `of ${controls[0].name}` : "";
  const scale = { kind: "legend" as const, entries };
  return [{ key: "active", title: "Active set", symbol, piece, values, scale, contact: null }];
}

function layer(heading: Heading, field: Field, scale: Gradient, instants: number[]): Layer {
  const { low, high } = scale;
  const values = stacked(instants, (instant) => {
    const given = field(instant);
    const places = new Float32Array(given.length);
    for (let node = 0; node < given.length; node++) {
      const value = given[node];
      places[node] = !Number.isFinite(value) ? NaN : high > low ? (value - low) / (high - low) : 0.5;
    }
    return places;
  });
  return { ...heading, values, scale, contact: null };
}

/** The frames end to end. */
function stacked(instants: number[], frameOf: (instant: number) => ArrayLike<number>): Float32Array {
  let values = new Float32Array();
  instants.forEach((instant, k) => {
    const frame = frameOf(instant);
    if (k === 0) values = new Float32Array(instants.length * frame.length);
    values.set(frame, k * frame.length);
  });
  return values;
}

// The part of the report that shows the fields. The page's script draws them from the scene that is embedded here.
import { deflateSync } from "node:zlib";
import type { Result } from "../../runtime/result.js";
import { MOST_CONTROLS, spreadInstants } from "../instants.js";
import { grouped } from "../numbers.js";
import { buildScene } from "../picture/build-scene.js";
import { AXIS_NAMES, heightFor } from "../picture/camera.js";
import { sizeText } from "../picture/captions.js";
import { isStretched, type Scene } from "../picture/scene.js";
import { fieldPlots, type FieldPlot } from "../plot/field-plots.js";
import { card, Html, markup, type Content } from "./html.js";
import { packScene } from "./packing.js";
import { panel, panelChart, picturePanel } from "./panels.js";
import { thinScene } from "./thin.js";

/** About as many as a panel has pixels to show, and few enough for a slice to follow the pointer. */
const MOST_NODES = { 2: 270_000, 3: 150_000 };
/** Frames give way before nodes do, down to the least number. */
const FRAMES = { least: 17, most: 101 };
/** About what a node takes in one frame of one picture, once it is packed. */
const BYTES_A_VALUE = 3.5;

/** It takes about `mostBytes` at most. */
export function fieldsSection(result: Result, mostBytes: number): Html {
  const plots = fieldPlots(result);
  const instants = instantsFor(result, plots, mostBytes);
  const full = buildScene(result, instants);
  const aspect = full ? 360 / heightFor(full, 360) : 1;
  const isWide = aspect > 1.8;
  const plotted = markup`${plots.map((plot) => plotPanel(plot, instants, isWide))}`;
  const { scene, json } = full ? fitted(full, mostBytes - plotted.text.length) : { scene: null, json: null };
  const controls = [
    ...(result.times.length > 0 ? [timeControls(instants.map((instant) => result.times[instant]))] : []),
    ...(scene?.dimension === 3 ? [sliceControls(scene)] : []),
  ];
  const pictures = scene?.layers.map((layer) => picturePanel(layer, aspect)) ?? [];
  return card(
    "Solution",
    markup`<p class="note">${notesOn(result, scene, instants.length)}</p>`,
    (scene ?? controls.length > 0) &&
      markup`<noscript><p class="note">Pictures and sliders need JavaScript.</p></noscript>`,
    controls.length > 0 && markup`<div class="controls">${controls}</div>`,
    markup`<div id="panels" class="panels${isWide ? " wide" : ""}">${plotted}${pictures}</div><div id="readout" role="status" hidden></div>\n`,
    json !== null &&
      markup`<script id="scene" type="application/json">${new Html(json.replaceAll("<", "\\u003c"))}</script>`,
  );
}

function notesOn({ mesh, times, fieldControls }: Result, scene: Scene | null, frames: number): Content {
  const nodes = scene ? scene.points.length / 3 : mesh.nodes;
  return [
    scene?.dimension === 3
      ? `The solid measures ${sizeText(scene)}. Drag a picture to turn it, and point at it for values.`
      : `Point at a ${scene ? "picture" : "plot"} for values.`,
    nodes < mesh.nodes &&
      ` Drawn from ${grouped(nodes)} of the ${grouped(mesh.nodes)} nodes; a .vtu file holds them all.`,
    times.length > 0 && " Scales and ranges are for all of time.",
    frames < times.length &&
      ` The slider has ${frames} of the ${grouped(times.length)} instants; a .pvd series holds them all.`,
    fieldControls.length > MOST_CONTROLS && ` The first ${MOST_CONTROLS} field controls are shown.`,
    scene !== null && isStretched(scene) && " The axes are not to the same scale.",
  ];
}

/** Plots cannot be thinned as pictures can, so their frames must fit in half of the room. */
function instantsFor(result: Result, plots: FieldPlot[], mostBytes: number): number[] {
  const { mesh, fieldControls } = result;
  const pictures = mesh.dimension === 1 ? 0 : 3 + Math.min(MOST_CONTROLS, fieldControls.length);
  const ofPictures = Math.max(FRAMES.least, mostBytes / (BYTES_A_VALUE * pictures * mesh.nodes));
  const probes = spreadInstants(result, 5, false);
  const sizes = probes.map(
    (instant) => markup`${plots.map(({ at }) => at && panelChart(at(instant), true))}`.text.length,
  );
  return spreadInstants(result, Math.min(FRAMES.most, ofPictures, mostBytes / 2 / Math.max(...sizes)));
}

/** The scene, thinned until its JSON is small enough. */
function fitted(full: Scene, mostBytes: number): { scene: Scene; json: string } {
  const nodes = full.points.length / 3;
  const valuesANode = full.layers.reduce((sum, { values }) => sum + values.length / nodes, 0);
  // No field packs into less than a byte a value, unless it is flat.
  let most = Math.min(MOST_NODES[full.dimension], nodes, Math.floor(mostBytes / valuesANode));
  for (;;) {
    const scene = thinScene(full, most);
    const json = JSON.stringify(packScene(scene, (bytes) => deflateSync(bytes, { level: 4 }).toString("base64")));
    if (json.length <= mostBytes || most < 1000) return { scene, json };
    most = Math.floor((0.95 * Math.min(most, scene.points.length / 3) * mostBytes) / json.length);
  }
}

/** It begins at the end of time. */
function timeControls(times: number[]): Html {
  const last = times.length - 1;
  return markup`<div><button id="play" type="button">Play</button>
<input id="time" type="range" min="0" max="${last}" step="1" value="${last}" data-times="${JSON.stringify(times)}" autocomplete="off" aria-label="Time">
<output id="time-value" for="time"></output></div>`;
}

function sliceControls({ slice, size }: Scene): Html {
  const axes = AXIS_NAMES.map(
    (name, axis) =>
      markup`<label><input type="radio" name="axis" value="${axis}" autocomplete="off"${axis === slice.axis && " checked"}><span>${name}</span></label>`,
  );
  const share = (slice.position / size[slice.axis]).toFixed(3);
  return markup`<div id="slicing"><span class="choice" role="radiogroup" aria-label="Axis of the slice">${axes}</span>
<input id="slice" type="range" min="0" max="1" step="0.001" value="${share}" autocomplete="off" aria-label="Position of the slice">
<output id="slice-position" for="slice"></output>
<span class="buttons"><button id="face-on" type="button">Face on</button><button id="reset-view" type="button">Reset view</button></span></div>`;
}

function plotPanel({ at, plot, ...heading }: FieldPlot, instants: number[], isWide: boolean): Html {
  if (at === null) return panel(heading, panelChart(plot, isWide));
  const frames = instants.map(
    (instant, frame) =>
      markup`<div data-frame="${frame}"${frame < instants.length - 1 && " hidden"}>${panelChart(at(instant), isWide)}</div>`,
  );
  return panel(heading, frames);
}

// The part of the report that shows the fields. The page's script draws them from the scene that is embedded here.
import { deflateSync } from "node:zlib";
import type { Result } from "../../runtime/result.js";
import { grouped } from "../numbers.js";
import { buildScene } from "../picture/build-scene.js";
import { AXIS_NAMES, heightFor } from "../picture/camera.js";
import { barTicks, rangeText, sizeText } from "../picture/captions.js";
import { isStretched, type Color, type Layer, type Scene } from "../picture/scene.js";
import { fieldPlots, type PlotPanel } from "../plot/field-plots.js";
import { drawChart } from "./chart.js";
import { card, Html, markup, type Content } from "./html.js";
import { packScene } from "./packing.js";
import { thinScene } from "./thin.js";

/** About as many as a panel has pixels to show, and few enough for a slice to follow the pointer. */
const MOST_NODES = { 2: 270_000, 3: 150_000 };
/** This leaves room for the fonts, the script and the source in a file of 10 MB. */
const MOST_BYTES = 8_000_000;

export function fieldsSection(result: Result): Html {
  const plots = fieldPlots(result);
  const full = buildScene(result);
  const readout = markup`<div id="readout" role="status" hidden></div>`;
  if (full === null) {
    const panels = markup`<div class="panels">${plots.map((plot) => plotPanel(plot, false))}</div>`;
    return card("Solution", markup`<p class="note">Point at a plot for values.</p>`, panels, readout);
  }
  const { scene, json } = fitted(full);
  const nodes = scene.points.length / 3;
  const notes = [
    scene.dimension === 3
      ? `The solid measures ${sizeText(scene)}. Drag a picture to turn it, and point at it for values.`
      : "Point at a picture for values.",
    nodes < result.mesh.nodes &&
      ` Drawn from ${grouped(nodes)} of the ${grouped(result.mesh.nodes)} nodes; a .vtu file holds them all.`,
    isStretched(scene) && " The axes are not to the same scale.",
  ];
  const aspect = 360 / heightFor(scene, 360);
  const isWide = aspect > 1.8;
  const panels = [
    ...plots.map((plot) => plotPanel(plot, isWide)),
    ...scene.layers.map((layer) => picturePanel(layer, aspect)),
  ];
  return card(
    "Solution",
    markup`<p class="note">${notes}</p><noscript><p class="note">The pictures need JavaScript.</p></noscript>`,
    scene.dimension === 3 && sliceControls(scene),
    markup`<div id="panels" class="panels${isWide ? " wide" : ""}">${panels}</div>${readout}
<script id="scene" type="application/json">${new Html(json.replaceAll("<", "\\u003c"))}</script>`,
  );
}

/** The scene, thinned until its JSON is small enough. */
function fitted(full: Scene): { scene: Scene; json: string } {
  let most = Math.min(MOST_NODES[full.dimension], full.points.length / 3);
  for (;;) {
    const scene = thinScene(full, most);
    const json = JSON.stringify(packScene(scene, (bytes) => deflateSync(bytes, { level: 4 }).toString("base64")));
    if (json.length <= MOST_BYTES || most < 1000) return { scene, json };
    most = Math.floor((0.95 * Math.min(most, scene.points.length / 3) * MOST_BYTES) / json.length);
  }
}

function sliceControls({ slice, size }: Scene): Html {
  const axes = AXIS_NAMES.map(
    (name, axis) =>
      markup`<label><input type="radio" name="axis" value="${axis}" autocomplete="off"${axis === slice.axis && " checked"}><span>${name}</span></label>`,
  );
  const share = (slice.position / size[slice.axis]).toFixed(3);
  return markup`<div class="controls"><span class="choice" role="radiogroup" aria-label="Axis of the slice">${axes}</span>
<input id="slice" type="range" min="0" max="1" step="0.001" value="${share}" autocomplete="off" aria-label="Position of the slice">
<output id="slice-position" for="slice"></output>
<span class="buttons"><button id="face-on" type="button">Face on</button><button id="reset-view" type="button">Reset view</button></span></div>`;
}

function panel(key: string, title: string, symbol: string, range: string, ...content: Content[]): Html {
  return markup`<figure class="panel" data-field="${key}">
<figcaption><b>${title}</b><span class="symbol">${symbol}</span><small>${range}</small></figcaption>
${content}</figure>`;
}

function plotPanel({ key, title, symbol, range, plot }: PlotPanel, isWide: boolean): Html {
  return panel(key, title, symbol, range, drawChart(plot, { width: isWide ? 540 : 380, height: 290, readout: true }));
}

function picturePanel({ key, title, symbol, scale }: Layer, aspect: number): Html {
  const explanation =
    scale.kind === "legend"
      ? markup`<ul class="legend">${scale.entries.map(({ label, color }) => markup`<li><i style="background:${css(color)}"></i>${label}</li>`)}</ul>`
      : markup`<div class="bar"><div style="background:linear-gradient(90deg,${stops(scale.colors)})"></div>${barTicks(
          scale,
        ).map(({ place, label }) => markup`<span style="left:${(100 * place).toFixed(2)}%">${label}</span>`)}</div>`;
  const picture = markup`<div class="picture" style="aspect-ratio:${aspect.toFixed(4)}"><canvas role="img" aria-label="${title} ${symbol}"></canvas><i class="pointer" hidden></i></div>`;
  return panel(key, title, symbol, scale.kind === "gradient" ? rangeText(scale) : "", picture, explanation);
}

function stops(colors: Color[]): string {
  return colors
    .filter((_, i) => i % 5 === 0)
    .map(css)
    .join();
}

function css(color: Color): string {
  return `#${color.toString(16).padStart(6, "0")}`;
}

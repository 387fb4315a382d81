// A picture or a plot with its caption.
import { barTicks, rangeText } from "../picture/captions.js";
import { CONTACT_COLOR } from "../picture/contact.js";
import type { Color, Layer } from "../picture/scene.js";
import type { Plot, PlotPanel } from "../plot/plot.js";
import { drawChart } from "./chart.js";
import { markup, type Content, type Html } from "./html.js";

export function panel({ key, title, symbol, range }: Omit<PlotPanel, "plot">, ...content: Content[]): Html {
  return markup`<figure class="panel" data-field="${key}">
<figcaption><b>${title}</b><span class="symbol" title="${symbol}">${symbol}</span><small>${range}</small></figcaption>
${content}</figure>`;
}

export function panelChart(plot: Plot, isWide = false): Html | null {
  return drawChart(plot, { width: isWide ? 540 : 380, height: 290, readout: true });
}

export function picturePanel({ key, title, symbol, scale, contact }: Layer, aspect: number): Html {
  const explanation =
    scale.kind === "legend"
      ? markup`<ul class="legend">${scale.entries.map(({ label, color }) => markup`<li><i style="background:${css(color)}"></i>${label}</li>`)}</ul>`
      : markup`<div class="bar"><div style="background:linear-gradient(90deg,${stops(scale.colors)})"></div>${barTicks(
          scale,
        ).map(({ place, label }) => markup`<span style="left:${(100 * place).toFixed(2)}%">${label}</span>`)}</div>`;
  const hatching =
    contact &&
    markup`<ul class="legend"><li><i class="hatched" style="color:${css(CONTACT_COLOR)}"></i>${contact.label}</li></ul>`;
  const picture = markup`<div class="picture" style="aspect-ratio:${aspect.toFixed(4)}"><canvas role="img" aria-label="${title} ${symbol}"></canvas><i class="pointer" hidden></i></div>`;
  const range = scale.kind === "gradient" ? rangeText(scale) : "";
  return panel({ key, title, symbol, range }, picture, explanation, hatching);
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

// The values under the pointer.
import { AXIS_NAMES } from "../../picture/camera.js";
import { coordinateText, valueText } from "../../picture/captions.js";
import { readPixel, type Reading } from "../../picture/paint.js";
import { followPointer, hideReadout, row, showReadout } from "./readout-box.js";
import type { Viewer } from "./viewer.js";

export function connectReadout(viewer: Viewer): void {
  const pointers = [...document.querySelectorAll<HTMLElement>(".pointer")];
  const hide = () => {
    hideReadout();
    for (const pointer of pointers) pointer.hidden = true;
  };

  viewer.canvases.forEach((canvas, hovered) => {
    const show = (event: PointerEvent) => {
      const box = canvas.getBoundingClientRect();
      const [across, down] = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
      const turning = event.type === "pointermove" && canvas.classList.contains("turns") && event.buttons !== 0;
      const reading = turning ? null : read(viewer, hovered, across, down);
      if (reading === null) return hide();
      pointers.forEach((pointer, layer) => {
        pointer.hidden = Number.isNaN(reading.values[layer]);
        pointer.style.left = `${100 * across}%`;
        pointer.style.top = `${100 * down}%`;
      });
      showReadout(event, rowsOf(viewer, reading, hovered));
    };
    followPointer(canvas, show, hide);
  });
}

/** `across` and `down` are shares of the picture's width and height. */
function read({ scene, rasters }: Viewer, layer: number, across: number, down: number): Reading | null {
  if (rasters.length === 0 || Math.min(across, down) < 0 || Math.max(across, down) >= 1) return null;
  const { width, height } = rasters[0];
  const pixel = Math.floor(down * height) * width + Math.floor(across * width);
  return readPixel(scene, rasters, scene.layers[layer].piece, pixel);
}

function rowsOf({ scene }: Viewer, { point, values }: Reading, hovered: number): HTMLElement[] {
  const place = AXIS_NAMES.slice(0, scene.dimension).map((name, axis) =>
    row(name, name, coordinateText(scene, axis, point[axis]), "coordinate"),
  );
  const fields = scene.layers.flatMap((layer, i) => {
    if (Number.isNaN(values[i])) return [];
    const label = layer.key.startsWith("control") || layer.key === "state" ? layer.symbol : layer.title.toLowerCase();
    return [row(layer.key, label, valueText(layer, values[i]), i === hovered ? "hovered" : "")];
  });
  return [...fields, ...place];
}

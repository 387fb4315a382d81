// Keeps the canvases in step with the time, the slice, the view, the window and the colour scheme.
import { axisMarks, cameraFor, firstOrientation, type Marks, type Orientation } from "../../picture/camera.js";
import { paint } from "../../picture/paint.js";
import { rasterize, type Raster } from "../../picture/raster.js";
import { sceneAt, type Scene, type Slice } from "../../picture/scene.js";
import { element } from "./element.js";

/** After this long without a change, a quick draft is drawn again in full. */
const SETTLE_MS = 140;

export class Viewer {
  /** The frame that is shown. */
  scene: Scene;
  slice: Slice;
  orientation: Orientation;
  /** What is on the screen now, for each piece. */
  rasters: Raster[] = [];
  /** For each layer. */
  readonly canvases: HTMLCanvasElement[];
  private request = 0;
  /** What the rasters were made for. They serve every frame. */
  private view = "";
  private timer = 0;

  constructor(
    private readonly frames: Scene,
    private readonly panels: HTMLElement,
  ) {
    const scene = (this.scene = sceneAt(frames, Math.max(0, frames.times.length - 1)));
    this.slice = scene.slice;
    this.orientation = firstOrientation(scene);
    this.canvases = scene.layers.map(({ key }) => element(`[data-field="${key}"] canvas`, HTMLCanvasElement, panels));
    new ResizeObserver(() => this.redraw()).observe(this.canvases[0]);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
  }

  showFrame(frame: number): void {
    this.scene = sceneAt(this.frames, frame);
    this.redraw();
  }

  redraw(): void {
    this.panels.ariaBusy = "true";
    cancelAnimationFrame(this.request);
    clearTimeout(this.timer);
    const finish = () => {
      this.draw(2);
      this.panels.ariaBusy = "false";
    };
    this.request = requestAnimationFrame(() => {
      if (this.rasters.length === 0) return finish();
      this.draw(1);
      this.timer = window.setTimeout(finish, SETTLE_MS);
    });
  }

  private draw(density: number): void {
    const { scene, canvases } = this;
    const { width, height } = canvases[0].getBoundingClientRect();
    if (width < 100) return;
    const camera = cameraFor(scene, this.orientation, width, height);
    const marks = axisMarks(scene, camera);
    const view = JSON.stringify([camera, this.slice, density]);
    if (view !== this.view) this.rasters = rasterize(scene, camera, this.slice, density);
    this.view = view;
    scene.layers.forEach((layer, i) => {
      const canvas = canvases[i];
      canvas.width = this.rasters[0].width;
      canvas.height = this.rasters[0].height;
      const context = canvas.getContext("2d");
      if (context === null) return;
      context.putImageData(new ImageData(paint(layer, this.rasters), canvas.width), 0, 0);
      context.scale(density, density);
      drawMarks(context, marks, getComputedStyle(canvas));
    });
  }
}

function drawMarks(context: CanvasRenderingContext2D, { lines, labels }: Marks, style: CSSStyleDeclaration): void {
  context.strokeStyle = context.fillStyle = style.color;
  context.font = `11px ${style.fontFamily}`;
  context.textBaseline = "middle";
  context.beginPath();
  for (const { from, to } of lines) {
    context.moveTo(...from);
    context.lineTo(...to);
  }
  context.stroke();
  for (const { text, x, y, align } of labels) {
    context.textAlign = align === "middle" ? "center" : align;
    context.fillText(text, x, y, align === "end" ? x : undefined);
  }
}

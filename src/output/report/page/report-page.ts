// The script of the report's page.
import { unpackScene, type PackedScene } from "../packing.js";
import { connectChart } from "./chart-readout.js";
import { connectSlice, connectTurning } from "./controls.js";
import { element } from "./element.js";
import { connectReadout } from "./readout.js";
import { connectTime } from "./time.js";
import { Viewer } from "./viewer.js";

async function showScene(): Promise<Viewer> {
  const scene = await unpackScene(JSON.parse(element("#scene", HTMLScriptElement).text) as PackedScene);
  const viewer = new Viewer(scene, element("#panels", HTMLElement));
  connectReadout(viewer);
  if (scene.dimension === 3) {
    connectSlice(viewer);
    connectTurning(viewer);
  }
  return viewer;
}

async function start(): Promise<void> {
  document.querySelectorAll<SVGSVGElement>("svg[data-values]").forEach(connectChart);
  const viewer = document.querySelector("#scene") ? await showScene() : null;
  if (document.querySelector("#time")) connectTime((frame) => viewer?.showFrame(frame));
}

void start();

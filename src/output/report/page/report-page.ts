// The script of the report's page.
import { unpackScene, type PackedScene } from "../packing.js";
import { connectSlice, connectTurning } from "./controls.js";
import { element } from "./element.js";
import { connectReadout } from "./readout.js";
import { Viewer } from "./viewer.js";

async function start(): Promise<void> {
  const scene = await unpackScene(JSON.parse(element("#scene", HTMLScriptElement).text) as PackedScene);
  const viewer = new Viewer(scene, element("#panels", HTMLElement));
  connectReadout(viewer);
  if (scene.dimension === 3) {
    connectSlice(viewer);
    connectTurning(viewer);
  }
}

void start();

// Moving the slice and turning the view, in 3D.
import { AXIS_NAMES, facing, firstOrientation } from "../../picture/camera.js";
import { coordinateText } from "../../picture/captions.js";
import { element } from "./element.js";
import type { Viewer } from "./viewer.js";

const RADIANS_A_PIXEL = 0.01;

export function connectSlice(viewer: Viewer): void {
  const { scene } = viewer;
  const slider = element("#slice", HTMLInputElement);
  const move = () => {
    const axis = Number(element('[name="axis"]:checked', HTMLInputElement).value);
    const position = slider.valueAsNumber * scene.size[axis];
    if (axis !== viewer.slice.axis) viewer.orientation = firstOrientation(scene, axis);
    viewer.slice = { axis, position };
    const text = `${AXIS_NAMES[axis]} = ${coordinateText(scene, axis, position)}`;
    element("#slice-position", HTMLOutputElement).value = slider.ariaValueText = text;
    viewer.redraw();
  };
  element("#slicing", HTMLElement).addEventListener("input", move);
  move();
}

export function connectTurning(viewer: Viewer): void {
  const turnTo = (orientation: Viewer["orientation"]) => {
    viewer.orientation = orientation;
    viewer.redraw();
  };
  element("#face-on", HTMLButtonElement).addEventListener("click", () => turnTo(facing(viewer.slice.axis)));
  element("#reset-view", HTMLButtonElement).addEventListener("click", () =>
    turnTo(firstOrientation(viewer.scene, viewer.slice.axis)),
  );

  for (const canvas of viewer.canvases) {
    let grip = { x: 0, y: 0, ...viewer.orientation };
    canvas.classList.add("turns");
    canvas.addEventListener("pointerdown", (event) => {
      grip = { x: event.clientX, y: event.clientY, ...viewer.orientation };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      const pitch = grip.pitch + RADIANS_A_PIXEL * (event.clientY - grip.y);
      turnTo({
        yaw: grip.yaw - RADIANS_A_PIXEL * (event.clientX - grip.x),
        pitch: Math.min(Math.PI / 2, Math.max(-Math.PI / 2, pitch)),
      });
    });
  }
}

// The box of values that follows the pointer.
import { element } from "./element.js";

const GAP = 16;

/** `show` is called as the pointer moves over the target, and `hide` when its values no longer hold. */
export function followPointer(target: HTMLElement | SVGElement, show: (event: PointerEvent) => void, hide: () => void) {
  const events: GlobalEventHandlers = target;
  events.addEventListener("pointermove", show);
  events.addEventListener("pointerdown", show);
  // A finger leaves as soon as it has tapped, and its values should stay.
  events.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && hide());
  addEventListener("scroll", hide, { passive: true });
}

export function showReadout(event: PointerEvent, rows: HTMLElement[]): void {
  const readout = element("#readout", HTMLElement);
  readout.replaceChildren(...rows);
  readout.hidden = false;
  const beside = (at: number, size: number, room: number) =>
    `${at + GAP + size < room ? at + GAP : Math.max(0, at - GAP - size)}px`;
  readout.style.left = beside(event.clientX, readout.offsetWidth, document.documentElement.clientWidth);
  readout.style.top = beside(event.clientY, readout.offsetHeight, innerHeight);
}

export function hideReadout(): void {
  element("#readout", HTMLElement).hidden = true;
}

export function row(key: string, label: string, value: string, className: string): HTMLElement {
  const line = Object.assign(document.createElement("div"), { className });
  line.dataset.value = key;
  line.append(
    Object.assign(document.createElement("span"), { textContent: label }),
    Object.assign(document.createElement("output"), { textContent: value }),
  );
  return line;
}

// The time slider, and all that follows it.
import { instantText } from "../../picture/captions.js";
import type { ChartValues } from "../chart-values.js";
import { element } from "./element.js";
import { hideReadout } from "./readout-box.js";

/** Playing takes about this long, unless the frames are few. */
const PLAY_MS = 6000;
const LONGEST_FRAME_MS = 400;

/** `show` gets the index of each frame that is chosen. */
export function connectTime(show: (frame: number) => void): void {
  const slider = element("#time", HTMLInputElement);
  const times = JSON.parse(slider.dataset.times ?? "") as number[];
  const [start, span] = [times[0], times[times.length - 1] - times[0]];
  const cursors = [...document.querySelectorAll<SVGSVGElement>("#histories svg")].map(cursorOn);
  const move = () => {
    const frame = slider.valueAsNumber;
    element("#time-value", HTMLOutputElement).value = slider.ariaValueText = instantText(times, frame);
    for (const each of document.querySelectorAll<HTMLElement>("[data-frame]"))
      each.hidden = Number(each.dataset.frame) !== frame;
    for (const place of cursors) place((times[frame] - start) / span);
    hideReadout();
    show(frame);
  };
  slider.addEventListener("input", move);
  connectPlay(slider, times.length - 1, move);
  move();
}

function connectPlay(slider: HTMLInputElement, last: number, move: () => void): void {
  const button = element("#play", HTMLButtonElement);
  let timer = 0;
  const stop = () => {
    clearInterval(timer);
    timer = 0;
    button.textContent = "Play";
  };
  const advance = () => {
    slider.valueAsNumber = (slider.valueAsNumber + 1) % (last + 1);
    move();
    if (slider.valueAsNumber === last) stop();
  };
  slider.addEventListener("input", stop);
  button.addEventListener("click", () => {
    if (timer !== 0) return stop();
    button.textContent = "Pause";
    timer = window.setInterval(advance, Math.min(LONGEST_FRAME_MS, PLAY_MS / last));
    advance();
  });
}

/** Gives a function that puts an upright line a share of the way across the plot. */
function cursorOn(svg: SVGSVGElement): (share: number) => void {
  const { left, right, top, bottom } = (JSON.parse(svg.dataset.values ?? "") as ChartValues).area;
  const line = svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "path"));
  line.classList.add("now");
  return (share) => line.setAttribute("d", `M${left + share * (right - left)} ${top}V${bottom}`);
}

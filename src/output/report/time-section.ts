// The part of the report that plots the signals, reports, sensors and constraints against time.
import type { Result } from "../../runtime/result.js";
import { counted } from "../numbers.js";
import { timePlots } from "../plot/time-plots.js";
import { card, markup, type Html } from "./html.js";
import { panel, panelChart } from "./panels.js";

/** Of each kind. */
const MOST_ITEMS = 24;
const MOST_BYTES = 700_000;

const MARGIN_NOTE =
  " A constraint's margin is its least distance from its limit, and its price is each step's share of its shadow price.";

export function timeSection(result: Result): Html | null {
  const groups = timePlots(result).map(({ noun, items }) => {
    const shown: Html[] = [];
    let bytes = 0;
    for (const make of items.slice(0, MOST_ITEMS)) {
      shown.push(markup`${make().map((each) => panel(each, panelChart(each.plot)))}`);
      if ((bytes += shown[shown.length - 1].text.length) > MOST_BYTES) break;
    }
    return { noun, shown, rest: items.length - shown.length };
  });
  if (groups.length === 0) return null;
  const notes = groups.map(({ noun, rest }) => [
    noun === "constraint" && MARGIN_NOTE,
    rest > 0 && ` There is no room for ${counted(rest, `more ${noun}`)}.`,
    rest > 0 && (noun === "signal" || noun === "report") && " A .signals.csv file holds them all.",
  ]);
  return card(
    "Against time",
    markup`<p class="note">Point at a plot for values.${notes}</p>`,
    markup`<div id="histories" class="panels">${groups.map(({ shown }) => shown)}</div>`,
  );
}

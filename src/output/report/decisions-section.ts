// The report's tables of the uniform controls, the constraints, the reports and the sensors.
import type { Result } from "../../runtime/result.js";
import { chiefConstraints, pointText, quantityText, type Quantity } from "../decisions.js";
import { grouped, significant, withMinusSigns } from "../numbers.js";
import { card, code, markup, table, type Content, type Html } from "./html.js";

const MOST_ROWS = 1000;

const PRICE_NOTE =
  "The shadow price is the rate at which the cost improves as the limit is loosened, or as an equality's right side is raised.";

export function decisionsSection(result: Result): Content {
  const cards = [
    quantities("Uniform controls", result.controls),
    quantities("Reports", result.reports),
    result.times.length === 0 && sensors(result),
  ].filter(Boolean);
  return [cards.length > 0 && markup`<div class="lists">${cards}</div>`, constraints(result)];
}

function quantities(title: string, values: Record<string, Quantity>): Content {
  const entries = Object.entries(values);
  const rows = entries.slice(0, MOST_ROWS).map(([name, value]) => [code(name), withMinusSigns(quantityText(value))]);
  return rows.length > 0 && card(title, bounded(table("lr", ["Name", "Value"], rows), entries.length));
}

function constraints(result: Result): Content {
  const solved = result.status === "converged";
  const rows = chiefConstraints(result, MOST_ROWS).map(({ number, text, matters, verdict, place, price }) => [
    number,
    code(text),
    matters ? markup`<b class="${!solved && "bad"}">${verdict}</b>` : verdict,
    withMinusSigns(place),
    ...(solved ? [withMinusSigns(price || "0")] : []),
  ]);
  const header = ["No.", "Constraint", "Standing", "Where", ...(solved ? ["Shadow price"] : [])];
  return (
    rows.length > 0 &&
    card(
      "Constraints",
      bounded(table("llllr", header, rows), result.constraints.length),
      solved && markup`<p class="note">${PRICE_NOTE}</p>`,
    )
  );
}

function sensors(result: Result): Content {
  const readings = (result.details?.sensors ?? []).flatMap(({ point, readings: own }) =>
    own.map(({ value }) => ({ point, value })),
  );
  const rows = readings.slice(0, MOST_ROWS).map(({ point, value }) => {
    const [state] = result.sample("state", point);
    return [pointText(point), significant(value, 7), significant(state, 7), significant(state - value)].map(
      withMinusSigns,
    );
  });
  const header = ["Point", "Reading", result.names.state, "Misfit"];
  return rows.length > 0 && card("Sensors", bounded(table("lrrr", header, rows), readings.length));
}

/** A long table scrolls within its card. */
function bounded(content: Html, count: number): Html {
  const rest =
    count > MOST_ROWS && markup`<p class="note">There is no room for ${grouped(count - MOST_ROWS)} more.</p>`;
  return markup`<div class="long">${content}</div>${rest}`;
}

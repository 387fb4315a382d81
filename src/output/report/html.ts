// HTML in which every value is escaped unless it is HTML already.
import { cut, escapeMarkup } from "../text.js";

export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | null | false | Content[];

/** Not named `html`: Prettier would reflow such templates, and white space matters in <pre> and SVG text. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((text, part, i) => text + serialize(values[i - 1]) + part));
}

function serialize(content: Content): string {
  if (content === null || content === false) return "";
  if (Array.isArray(content)) return content.map(serialize).join("");
  return content instanceof Html ? content.text : escapeMarkup(String(content));
}

/** `align` has an "l" or an "r" for each column. */
export function table(align: string, header: Content[] | null, rows: Content[][]): Html {
  const side = (column: number) => (align[column] === "r" ? "number" : "text");
  const head = header?.map((cell, i) => markup`<th scope="col" class="${side(i)}">${cell}</th>`);
  const body = rows.map((row) => markup`<tr>${row.map((cell, i) => markup`<td class="${side(i)}">${cell}</td>`)}</tr>`);
  return markup`<div class="scroll"><table>${head ? markup`<thead><tr>${head}</tr></thead>` : null}<tbody>${body}</tbody></table></div>`;
}

/** A piece of the source, cut if it is long. */
export function code(text: string): Html {
  return markup`<code>${cut(text, 200)}</code>`;
}

/** A bar that is `share` full. */
export function meter(share: number): Html {
  const width = Number.isFinite(share) ? Math.min(1, Math.max(0, share)) : 0;
  return markup`<span class="meter"><span style="width:${(100 * width).toFixed(1)}%"></span></span>`;
}

export function card(title: string, ...content: Content[]): Html {
  return markup`<section class="card"><h2>${title}</h2>${content}</section>\n`;
}

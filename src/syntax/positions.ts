// Places in the source.
import type { Range } from "../../grammar/tree.js";
import type { Span } from "../diagnostics/diagnostic.js";

export type { Range };

export function cover(a: Range, b: Range): Range {
  return { start: Math.min(a.start, b.start), end: Math.max(a.end, b.end) };
}

export class Source {
  private readonly lineStarts: number[];

  constructor(readonly text: string) {
    // A byte-order mark takes up no column.
    this.lineStarts = [text.startsWith("\ufeff") ? 1 : 0];
    for (const match of text.matchAll(/\r\n?|\n/g)) this.lineStarts.push(match.index + match[0].length);
  }

  span({ start, end }: Range): Span {
    let [low, high] = [0, this.lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.lineStarts[middle] <= start) low = middle;
      else high = middle - 1;
    }
    return { offset: start, length: end - start, line: low + 1, column: Math.max(0, start - this.lineStarts[low]) + 1 };
  }

  /** The text of a range on one line, without its comments. */
  quote({ start, end }: Range): string {
    return this.text
      .slice(start, end)
      .replace(/("[^"\r\n]*")|#[^\r\n]*/g, "$1")
      .replace(/\s+/g, " ");
  }

  /** The same, cut short enough for a message. */
  brief({ start, end }: Range): string {
    const longest = 60;
    const text = this.quote({ start, end: Math.min(end, start + 4 * longest) });
    return text.length > longest ? `${text.slice(0, longest - 1)}…` : text;
  }
}

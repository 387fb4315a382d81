// A diagnostic as text for a terminal: its place, its message, the line that it points at, and its hint.
import type { Diagnostic, Span } from "./diagnostic.js";

const EXCERPT_WIDTH = 110;
const STYLES = { error: "1;31", notice: "1;33", place: "1", gutter: "2", hint: "36" };

/** The text has no line break at its end. */
export function renderDiagnostic(d: Diagnostic, source: string | undefined, options: { color?: boolean } = {}): string {
  const paint = (style: keyof typeof STYLES, text: string) =>
    options.color ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  const place = d.span ? `${d.file ?? "problem"}:${d.span.line}:${d.span.column}` : d.file;
  const prefix = place === undefined ? "" : `${paint("place", `${printable(place)}:`)} `;
  const lines = [`${prefix}${paint(d.severity, `${d.severity}[${d.code}]`)}: ${indented(d.message, "  ")}`];

  if (d.span && source !== undefined) {
    const { before, marked, after } = excerpt(source, d.span);
    const number = String(d.span.line);
    const carets = "^".repeat(Math.max(1, width(marked)));
    lines.push(`${paint("gutter", `  ${number} |`)} ${before}${marked}${after}`.trimEnd());
    lines.push(
      `${paint("gutter", `  ${" ".repeat(number.length)} |`)} ${" ".repeat(width(before))}${paint(d.severity, carets)}`,
    );
  }
  if (d.hint !== undefined) lines.push(`  ${paint("hint", "hint:")} ${indented(d.hint, "        ")}`);
  return lines.join("\n");
}

/** The first line of the span, cut to a window around it if it is long. */
function excerpt(source: string, span: Span): { before: string; marked: string; after: string } {
  const lineStart = Math.max(0, span.offset - (span.column - 1));
  const rest = source.slice(span.offset, span.offset + EXCERPT_WIDTH + 1).split(/[\r\n]/, 1)[0];
  const roomBefore = Math.max(EXCERPT_WIDTH / 2, EXCERPT_WIDTH - rest.length);
  const start = Math.max(lineStart, span.offset - roomBefore);
  const before = (start > lineStart ? "…" : "") + source.slice(start, span.offset);
  const shown = rest.slice(0, EXCERPT_WIDTH - (span.offset - start));
  return {
    before: printable(before),
    marked: printable(shown.slice(0, span.length)),
    after: printable(shown.slice(span.length)) + (shown.length < rest.length ? "…" : ""),
  };
}

/** Users' text must not steer the terminal. */
function printable(text: string): string {
  return text
    .replaceAll("\t", "  ")
    .replace(/\p{Cf}/gu, "")
    .replace(/\p{Cc}/gu, "\ufffd");
}

function indented(text: string, margin: string): string {
  return text.split("\n").map(printable).join(`\n${margin}`);
}

function width(text: string): number {
  return [...text.replace(/\p{M}/gu, "")].length;
}

// The ways to split a row into headings. Programs often write the header with another separator than the data.
import { DELIMITERS, type Row } from "./layout.js";

/** NumPy and COMSOL put a comment sign before the first heading. */
const COMMENT_SIGN = /^\s*[#%]\s*/;
const WORD = /"[^"]*"|\S+/g;

/** The likeliest way comes first, and the row's own cells last. */
export function splittings({ cells, line }: Row, delimiter: string): string[][] {
  const own = tidy([cells[0].replace(COMMENT_SIGN, ""), ...cells.slice(1)]);
  if (delimiter !== " " && own.length > 1) return [own];
  const text = line.replace(COMMENT_SIGN, "").trim();
  const separators = [...DELIMITERS.filter((other) => other !== " "), /\s{2,}|\t/];
  const others = [...separators.map((separator) => text.split(separator)), wordsWithUnits(text)];
  return [...others.map((headings) => tidy(headings.map((heading) => heading.trim().replace(/^"(.*)"$/, "$1")))), own];
}

function tidy(cells: string[]): string[] {
  const headings = cells.map((cell) => cell.trim());
  return headings.slice(0, headings.findLastIndex((heading) => heading !== "") + 1);
}

/** "x [ m ]", "y / m" and "T (K) @ t=1" are one heading each. */
function wordsWithUnits(text: string): string[] {
  const headings: string[] = [];
  let isOpen = false;
  let continues = false;
  for (const [word] of text.matchAll(WORD)) {
    if (headings.length > 0 && (isOpen || continues || /^[([/@]/.test(word)))
      headings[headings.length - 1] += ` ${word}`;
    else headings.push(word);
    const opens = Math.max(word.lastIndexOf("("), word.lastIndexOf("["));
    const closes = Math.max(word.lastIndexOf(")"), word.lastIndexOf("]"));
    if (opens !== closes) isOpen = opens > closes;
    continues = word === "@" || word === "/" || (word.includes("=") && word.endsWith(","));
  }
  return headings;
}

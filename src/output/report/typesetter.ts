// TeX to HTML with KaTeX, and the style sheet and fonts that the HTML needs.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import katex from "katex";
import { escapeMarkup } from "../text.js";
import { Html } from "./html.js";

/** KaTeX passes ideographs through as they are, so they can stand in for characters that TeX would act on. */
const FIRST_STAND_IN = 0x4e00;
const STAND_INS = /[\u4e00-\u9faf]/g;
const FONTS_IN_USE = /KaTeX_(Main-(Regular|Italic)|Math-Italic|Size\d-Regular)\.woff2/;

export class Typesetter {
  private readonly characters: string[] = [];

  /** Users' text for use inside `\text{…}`. Only its letters, digits and spaces reach TeX. */
  inert(text: string): string {
    return text.replace(/[^A-Za-z0-9 ]/gu, (character) => {
      if (!this.characters.includes(character)) this.characters.push(character);
      return String.fromCharCode(FIRST_STAND_IN + this.characters.indexOf(character));
    });
  }

  render(tex: string): Html {
    const html = katex.renderToString(`\\displaystyle ${tex}`, { strict: "ignore", maxExpand: Infinity });
    const original = (standIn: string) => escapeMarkup(this.characters[standIn.charCodeAt(0) - FIRST_STAND_IN]);
    return new Html(html.replace(STAND_INS, original));
  }
}

/** KaTeX's style sheet, with the fonts that formulas use inside it and no reference to the others. */
export function mathStyle(): string {
  const read = (path: string) => readFileSync(createRequire(import.meta.url).resolve(`katex/dist/${path}`));
  return read("katex.min.css")
    .toString()
    .replace(/@font-face\{[^}]*\}/g, (rule) => {
      const file = FONTS_IN_USE.exec(rule)?.[0];
      if (file === undefined) return "";
      return rule.replace(/src:[^;}]*/, `src:url(data:font/woff2;base64,${read(`fonts/${file}`).toString("base64")})`);
    });
}

// TeX to HTML with KaTeX.
import katex from "katex";
import { escapeMarkup } from "../text.js";
import { Html } from "./html.js";

/** KaTeX passes ideographs through as they are, so they can stand in for characters that TeX would act on. */
const FIRST_STAND_IN = 0x4e00;
const STAND_INS = /[\u4e00-\u9faf]/g;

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

// The fonts of a report go inside it, so that it looks the same everywhere and loads nothing.
import { readPackageFile } from "../package-file.js";

const CREDIT = "/* Fonts: Inter, by the Inter Project Authors (OFL-1.1); KaTeX, by Khan Academy and others (MIT). */";
const MATH_FONTS_IN_USE = /KaTeX_(Main-(Regular|Bold)|Math-Italic|Size\d-Regular)\.woff2/;

/** Inter for text, and KaTeX's style sheet with only those of its fonts that formulas use. */
export function fontStyles(): string {
  const text = [400, 600].map((weight) => {
    const source = embedded(`@fontsource/inter/files/inter-latin-${weight}-normal.woff2`);
    return `@font-face{font-family:Inter;font-weight:${weight};${source}}`;
  });
  const math = readPackageFile("katex/dist/katex.min.css")
    .toString()
    .replace(/@font-face\{[^}]*\}/g, (rule) => {
      const file = MATH_FONTS_IN_USE.exec(rule)?.[0];
      return file === undefined ? "" : rule.replace(/src:[^;}]*/, embedded(`katex/dist/fonts/${file}`));
    });
  return [CREDIT, ...text, math].join("\n");
}

function embedded(font: string): string {
  return `src:url(data:font/woff2;base64,${readPackageFile(font).toString("base64")})`;
}

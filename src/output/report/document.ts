// The frame that the reports of a run and of a study share.
import { createHash } from "node:crypto";
import { version } from "../../runtime/package.js";
import { pageAsset } from "./assets.js";
import { fontStyles } from "./fonts.js";
import { Html, markup, type Content } from "./html.js";

/** The problem file that a report is about. */
export interface ReportSubject {
  name: string;
  source: string;
}

interface Page extends ReportSubject {
  status: { good: boolean; text: string };
  sections: Content[];
  interactive: boolean;
}

const LONGEST_SOURCE = 100_000;

/** The page's policy lets it load nothing, and run no script but its own. */
export async function htmlDocument({ name, source, status, sections, interactive }: Page): Promise<string> {
  const script = interactive ? (await pageAsset("js")).trim() : "";
  const policy = [
    "default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:",
    `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`,
  ].join("; ");
  const shown = source.length > LONGEST_SOURCE ? `${source.slice(0, LONGEST_SOURCE)}\n…` : source;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name}: ${status.text}</title>
<link rel="icon" href="data:,">
<style>${new Html(fontStyles() + (await pageAsset("css")))}</style>
</head>
<body>
<header><h1>${name}</h1><span class="status ${status.good ? "good" : "bad"}">${status.text}</span><p>${openingComment(source)}</p></header>
<main>
${sections}<details class="card"><summary>Source</summary><pre>${shown}</pre></details>
</main>
<footer>ocpc ${version}</footer>
${interactive && markup`<script>${new Html(script)}</script>`}
</body>
</html>
`.text;
}

/** The first paragraph of the comment with which the source opens. */
function openingComment(source: string): string {
  const lines = source
    .slice(0, 2000)
    .trimStart()
    .split(/\r\n?|\n/);
  const end = lines.findIndex((line) => !/^\s*#+\s*[^\s#]/.test(line));
  const text = lines.slice(0, end < 0 ? undefined : end).map((line) => line.replace(/^\s*#+/, "").trim());
  const paragraph = text.join(" ");
  return paragraph.length > 400 ? `${paragraph.slice(0, 400)}…` : paragraph;
}

// The script and the style sheet of the report's page.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { packageRoot } from "../../runtime/package.js";

/** The build leaves both in dist/. Run from source, they are bundled on the spot, so that they are never stale. */
export async function pageAsset(kind: "js" | "css"): Promise<string> {
  if (!import.meta.url.endsWith(".ts")) return readFile(join(packageRoot, "dist", `report-page.${kind}`), "utf8");
  const { build } = await import("esbuild");
  const entry = fileURLToPath(new URL(`page/report-page.${kind === "js" ? "ts" : "css"}`, import.meta.url));
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: "es2022",
    write: false,
  });
  return outputFiles[0].text;
}

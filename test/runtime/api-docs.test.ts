// Runs the JavaScript of the manual. A comment "// → text" states a line that the snippet prints.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { catalogue } from "../../src/diagnostics/catalogue.js";
import { defaultLimits } from "../../src/index.js";
import { packageRoot } from "../../src/runtime/package.js";
import { runModule } from "./support.js";

const read = (path) => readFileSync(join(packageRoot, path), "utf8");
const pages = readdirSync(join(packageRoot, "docs")).map((name) => `docs/${name}`);
const snippets = [...readdirSync(packageRoot), ...pages]
  .filter((path) => path.endsWith(".md"))
  .flatMap((path) => [...read(path).matchAll(/^```js\n(.*?)^```/gms)].map(([, code], k) => [path, k + 1, code]));

it.each(snippets)("%s: snippet %d prints what it says", async (_path, _number, code) => {
  const stated = [...code.matchAll(/\/\/ → (.*\n)/g)].map(([, line]) => line).join("");
  expect(await runModule(code)).toEqual({ status: 0, stderr: "", stdout: stated || expect.any(String) });
});

it("states each limit with its default and its codes", () => {
  const section = /^## Limits(.*?)^## /ms.exec(read("docs/api.md"))[1];
  const rows = [...section.matchAll(/^\| `(\w+)` +\|.*?\| (.*?) +\|(.*)\|$/gm)];
  expect(rows.map(([, name]) => name).sort()).toEqual(Object.keys(defaultLimits).sort());
  for (const [, name, stated, codes] of rows) {
    if (!/memoryBytes/i.test(name)) expect(stated).toBe(defaultLimits[name].toLocaleString("en"));
    for (const [, code] of codes.matchAll(/`(.*?)`/g)) expect(catalogue).toHaveProperty(code);
  }
});

import { fileURLToPath } from "node:url";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";

const eslint = new ESLint({
  cwd: fileURLToPath(new URL("../../", import.meta.url)),
  overrideConfig: tseslint.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => /import-circle|restricted-imports/.test(ruleId),
});

test.each([
  ["src/compiler/model/site.ts", "../expression/node.js", []],
  ["src/compiler/symbols/scope.ts", "../expression/node.js", ["no-restricted-imports"]],
  ["src/compiler/analysis/slips.ts", "../lowering/emit.js", ["no-restricted-imports"]],
  ["grammar/ebnf.ts", "../src/plan/values.js", ["no-restricted-imports"]],
  ["src/compiler/model/value.ts", "./calls.js", ["ocpc/no-import-circle"]],
])("in %s, a type from %s breaks %j", async (filePath, from, rules) => {
  const [{ messages }] = await eslint.lintText(`import type { A } from "${from}";`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(rules);
});

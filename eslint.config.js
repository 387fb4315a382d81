import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import { noImportCircle } from "./scripts/no-import-circle.js";

/** Each imports only those before it. */
const PASSES = ["symbols", "expression", "model", "analysis", "lowering"];

const forbid = (files, regex, message) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
});

export default defineConfig(
  { ignores: ["dist", "build", "build-*", "prebuilds", "third_party"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "no-undef": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["src/**/*.ts", "grammar/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { ocpc: { rules: { "no-import-circle": noImportCircle } } },
    rules: {
      "ocpc/no-import-circle": "error",
      "no-console": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  forbid(["grammar/**/*.ts"], "(^|/)src/", "The grammar imports nothing of src/."),
  PASSES.slice(0, -1).map((pass, k) =>
    forbid(
      [`src/compiler/${pass}/**/*.ts`],
      `(^|/)(${PASSES.slice(k + 1).join("|")})/`,
      `The compiler's passes import downwards only: ${PASSES.join(", ")}.`,
    ),
  ),
);

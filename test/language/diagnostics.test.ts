import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { generatedFiles, MESSAGE_AREAS } from "../../scripts/docs/pages.js";
import { checkProblem } from "../../src/compiler/index.js";
import { catalogue } from "../../src/diagnostics/catalogue.js";
import { findingMessages } from "../../src/diagnostics/messages/findings.js";
import { renderDiagnostic } from "../../src/diagnostics/render.js";
import { diagnosticsOf, problem } from "./support.js";

const first = (source) => diagnosticsOf(() => checkProblem(source, { file: "heat.ocp" }))[0];
const rendered = (source, options = {}) => renderDiagnostic(first(source), source, options);

describe("a rendered diagnostic", () => {
  test("has its place, code, line and hint", () => {
    expect(rendered(problem({ equation: "\t-Laplace(y) = u" }).replaceAll("\n", "\r\n"))).toBe(
      [
        'heat.ocp:6:3: error[unknown-function]: "Laplace" is not a function',
        "  6 |   -Laplace(y) = u",
        "    |    ^^^^^^^",
        "  hint: did you mean laplace?",
      ].join("\n"),
    );
  });

  test("does not count a byte-order mark as a column", () => {
    expect(first(`\ufeff${problem({ domain: "domain 5" })}`).span).toMatchObject({ line: 1, column: 8 });
  });

  test("points at the last token when the file ends too soon", () => {
    expect(first(problem({ more: "let f = 1 +" })).span).toMatchObject({ line: 8, column: 11, length: 1 });
  });

  test("shows a window of a long line, with the carets under the fault", () => {
    const [, excerpt, carets] = rendered(
      problem({ more: `let f = ${"x1 + ".repeat(500)}oops${" + 1".repeat(500)}` }),
    ).split("\n");
    expect(excerpt.length).toBeLessThan(120);
    expect(excerpt.slice(carets.indexOf("^"), carets.length)).toBe("oops");
  });

  test("has colour only when asked, whatever the source holds", () => {
    const source = problem({ conditions: 'y = 0 on "\x1b[31m"' });
    expect(rendered(source)).not.toContain("\x1b");
    expect(rendered(source, { color: true })).toContain("\x1b[1;31merror");
  });
});

describe("a finding of the addon", () => {
  const source = problem({
    cost: 'minimize norm(y - samples("a.csv", "T"))^2 + norm(u)^2',
    equation: "-div(x1*grad(y)) = u + log(x2)",
    more: "region r = x1 > 2\nmesh cells = 4",
  });
  const { assembly, explain } = checkProblem(source, { file: "heat.ocp" }).lower({}, null);
  const placeOf = (code, origin) => {
    const { offset, length } = explain({ code, detail: "", origin }).span;
    return source.slice(offset, offset + length);
  };

  test("is placed by its origin", () => {
    expect(placeOf("not-elliptic", assembly.diffusion.origin)).toBe("div(x1*grad(y))");
    expect(placeOf("not-finite", assembly.integrals.find(({ role }) => role === "source").origin)).toBe("log(x2)");
    expect(placeOf("empty-part", assembly.parts.find(({ name }) => name === "r").origin)).toBe("x1 > 2");
    expect(placeOf("outside-samples", 0)).toBe('samples("a.csv", "T")');
  });

  test("without an origin is placed on the statement that can cure it", () => {
    expect(placeOf("too-many-nodes", -1)).toBe("mesh cells = 4");
    expect(placeOf("singular-problem", -1)).toBe("-div(x1*grad(y)) = u + log(x2)");
  });

  test.each(Object.keys(findingMessages))("%s keeps its code and its detail", (code) => {
    const severity = findingMessages[code].severity ?? "error";
    expect(explain({ code, detail: "the detail", origin: -1 })).toMatchObject({
      code,
      severity,
      message: expect.stringContaining("the detail"),
    });
  });

  test("of an empty part lists the parts", () => {
    expect(explain({ code: "empty-part", detail: "", origin: -1 }).hint).toContain(
      "r, boundary, left, right, bottom and top",
    );
  });
});

test("each code is in exactly one section of the manual", () => {
  expect(MESSAGE_AREAS.flatMap(([, messages]) => Object.keys(messages)).sort()).toEqual(Object.keys(catalogue).sort());
});

test.each(Object.entries(generatedFiles()))("%s is current; if not, run npm run docs", (path, text) => {
  expect(readFileSync(new URL(`../../${path}`, import.meta.url), "utf8")).toBe(text);
});

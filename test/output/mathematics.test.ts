import { readdirSync, readFileSync } from "node:fs";
import { expect, it, vi } from "vitest";
import { problemSection } from "../../src/output/report/problem-section.js";
import { example } from "../cli/support.js";

/** The TeX of each formula, without its spacing and the sizes of its brackets. */
function formulas(source, params = {}) {
  const annotations = problemSection(source, params).text.matchAll(/x-tex">\\displaystyle (.*?)<\/annotation>/gs);
  return [...annotations].map(([, tex]) =>
    tex.replace(/\\(mathopen(\{\})?|mathclose|left|right|quad|allowbreak|[,!])| /g, ""),
  );
}

it.each([
  ["a / b * c", String.raw`\frac{a}{b}c`],
  ["a / (b * c) / d", String.raw`\frac{\frac{a}{bc}}{d}`],
  ["a - (b - c)", "a-(b-c)"],
  ["a * -b", "a(-b)"],
  ["(-a)^2 - -a^b^c", "(-a)^{2}-(-a^{b^{c}})"],
  ["2 * 3 * alpha * y_d", String.raw`2\cdot3\alphay_{d}`],
  ["1e-6^2 + 2.5e7 * x1", String.raw`(10^{-6})^{2}+2.5\cdot10^{7}x_{1}`],
  ["(a^b)^c", "(a^{b})^{c}"],
  ["speed * t", String.raw`\text{speed}\cdott`],
  ["sqrt(abs(a))", String.raw`\sqrt{|a|}`],
  ["dot(a + b, grad(y))^2", String.raw`((a+b)\cdot\nablay)^{2}`],
  ["dt(y) + at(y, [1, 2])^2", String.raw`\partial_ty+y(1,2)^{2}`],
  ["at(y + 1, [1, 2])", String.raw`(y+1)\big|_{\mathbf{x}=(1,2)}`],
  ["mean(y, c)", String.raw`\frac{1}{|c|}\int_{c}y\mathrm{d}\mathbf{x}`],
  ["delta([1, 2])", String.raw`\delta_{(1,2)}`],
  ['table("f", "T", "k", y)', String.raw`{k}_{\text{“f”}}(y)`],
  ["squared_error(y, [[1], [2]], r, sigma = s)", String.raw`\sum_{i=1}^{2}(\frac{y(\mathbf{x}_i)-{r}_i}{{s}_i})^2`],
])("typesets %s with its meaning", (expression, tex) => {
  expect(formulas(`let f = ${expression}`)).toEqual([`f=${tex}`]);
});

it("gives each norm its part, leaves out an infinite bound, and shows the parameters of the run", () => {
  const source = "param alpha = 1\nstate y\ncontrol u on top in [0, inf]\nminimize norm(y)^2 + alpha * norm(u)^2";
  expect(formulas(source, { alpha: 1e-5 })).toEqual([
    String.raw`\|y\|_{L^2(\Omega)}^{2}+\alpha\|u\|_{L^2(\text{top})}^{2}`,
    String.raw`0\leu{\text{on}\text{top}}`,
    String.raw`{\alpha=10^{-5}}`,
  ]);
});

it("typesets time, constraints, reports and each kind of control", () => {
  const source = `time [1, 3], steps = 8\nstate y\ncontrol u on a\ncontrol v on b\ncontrol P uniform in [0, 9]\nlet w = 2 * v
maximize final(integral(y * u)) - norm(w)^2\nreport r = total(P)\nsubject to\ninitial(y) = 0\n0 <= y <= 1 on a\nintegral(u) = 4`;
  expect(formulas(source)).toEqual([
    String.raw`(\int_{\Omega}yu\mathrm{d}\mathbf{x})\big|_{t=3}-\int_{1}^{3}\|w\|_{L^2(b)}^{2}\mathrm{d}t`,
    String.raw`y\big|_{t=1}=0{\text{in}\Omega}`,
    String.raw`0\ley\le1{\text{on}a}`,
    String.raw`\int_{a}u\mathrm{d}\mathbf{x}=4`,
    String.raw`u\text{actson}a`,
    String.raw`v\text{actson}b`,
    String.raw`0\leP(t)\le9\text{(uniform)}`,
    String.raw`t\in[1,3],{8\text{steps}}`,
    "w=2v",
    String.raw`r=\int_{1}^{3}P\mathrm{d}t`,
  ]);
});

it("keeps users' text out of TeX and HTML, and prints nothing", () => {
  const warn = vi.spyOn(console, "warn");
  const { text } = problemSection(String.raw`region größe_温度 = "}\href{x}{$%} <img src=x> ☃"`, {});
  expect(text).not.toMatch(/<img|<a /);
  expect(text.replace(/<[^>]*>/g, "").replaceAll("\u00a0", " ")).toContain(
    String.raw`}\href{x}{$%} &lt;img src=x&gt; ☃`,
  );
  expect(warn).not.toHaveBeenCalled();
});

it.each(readdirSync(example("")).filter((name) => name.endsWith(".ocp")))("typesets the equation of %s", (name) => {
  expect(
    formulas(readFileSync(example(name), "utf8")).filter((tex) => /\\(Delta|nabla).*(?<!\{t)=/.test(tex)),
  ).toHaveLength(1);
});

import { describe, expect, it } from "vitest";
import { refusal } from "./support/measure.js";
import { read } from "./support/msh.js";

// A strip of triangles, long enough for several batches.
const COUNT = 400;
const pointOf = (node) => [Math.floor(node / 2) / 7, node % 2];
const FIRST_POINT_LINE = 7 + COUNT;
const FIRST_ELEMENT_LINE = FIRST_POINT_LINE + COUNT + 4;

function strip(tagOf = (node) => node + 1, changes = {}) {
  const nodes = Array.from({ length: COUNT }, (_, node) => node);
  const cells = nodes.slice(2).map((node) => `${node} ${tagOf(node - 2)} ${tagOf(node - 1)} ${tagOf(node)}`);
  return [
    ...["$MeshFormat", "4.1 0 8", "$EndMeshFormat", "$Nodes", `1 ${COUNT} 0 0`, `2 1 0 ${COUNT}`],
    ...nodes.map(tagOf),
    ...nodes.map((node) => `${pointOf(node).join(" ")} 0`),
    ...["$EndNodes", "$Elements", `1 ${cells.length} 0 0`, `2 1 2 ${cells.length}`, ...cells, "$EndElements"],
  ]
    .map((line, index) => changes[index + 1] ?? line)
    .join("\n");
}

describe("long blocks of MSH 4.1", () => {
  it.each([
    ["rise", (node) => node + 1],
    ["fall", (node) => 5000 - node],
    ["pass nine digits", (node) => 999_999_800 + node],
    ["pass 32 bits", (node) => 2 ** 32 - 200 + node],
  ])("are read with tags that %s", (_, tagOf) => {
    const { mesh } = read(strip(tagOf));
    expect([...mesh.points]).toEqual(Array.from({ length: COUNT }, (_, node) => pointOf(node)).flat());
    expect([...mesh.cells]).toEqual(Array.from({ length: COUNT - 2 }, (_, cell) => [cell, cell + 1, cell + 2]).flat());
  });

  it.each([
    [FIRST_POINT_LINE + 200, "nan 0 0", "node 201 is not a finite number"],
    [FIRST_ELEMENT_LINE + 200, "1 2 3 999", "uses node 999"],
    [FIRST_ELEMENT_LINE + 200, "1 2 3 123:", "expected a whole number"],
  ])("name line %i, not a later fault, when it is %s", (line, text, detail) => {
    const { message } = refusal(() => read(strip(undefined, { [line]: text, [line + 1]: "x" })));
    expect(message).toContain(`line ${line}`);
    expect(message).toContain(detail);
  });

  it("refuse a tag that is given twice", () => {
    expect(refusal(() => read(strip((node) => (node === 201 ? 201 : node + 1)))).message).toContain("given twice");
  });
});

// Seeded damage to mesh files.
import { OcpError } from "../../../src/diagnostics/diagnostic.js";
import { chunks, seeded } from "./measure.js";
import { read } from "./msh.js";

/** What becomes of a file's mutations. All is well if that is only "diagnostic" and "sound". */
export function outcomesOfMutations(content, count) {
  const outcomes = new Set();
  for (let seed = 0; seed < count; seed++) {
    try {
      const { mesh } = read(mutate(Buffer.from(content), seeded(seed)));
      outcomes.add(isSound(mesh) ? "sound" : `unsound at seed ${seed}`);
    } catch (error) {
      outcomes.add(error instanceof OcpError ? "diagnostic" : `${error} at seed ${seed}`);
    }
  }
  return [...outcomes].sort();
}

function mutate(original, random) {
  const pick = (count) => Math.floor(count * random());
  const words = [
    "-1",
    "0",
    "9",
    "4294967296",
    "99999999999999999999",
    "1e999",
    "nan",
    "\n",
    " ",
    "$Nodes\n",
    ...'",*<>=#',
  ];
  let bytes = original;
  for (let left = 1 + pick(3); left > 0; left--) {
    const at = pick(bytes.length);
    const from = pick(bytes.length);
    const [removed, added] = [
      [1, Buffer.of(pick(256))],
      [1, Buffer.of(bytes[at] ^ (1 << pick(8)))],
      [4, Buffer.alloc(4, 0xff)],
      [pick(3), Buffer.from(words[pick(words.length)])],
      [pick(20), Buffer.alloc(0)],
      [0, bytes.subarray(from, from + pick(60))],
    ][pick(6)];
    bytes = Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
  }
  return bytes;
}

function isSound({ dimension, points, cells, groups }) {
  const nodes = points.length / dimension;
  const within = (indices, count) => indices.every((index) => index >= 0 && index < count);
  return (
    points.every(Number.isFinite) &&
    within(cells, nodes) &&
    new Set(cells).size === nodes &&
    chunks(cells, dimension + 1).every((cell) => new Set(cell).size === dimension + 1) &&
    groups.every(({ of, members }) => within(members, of === "cells" ? cells.length / (dimension + 1) : nodes))
  );
}

// Random polygons, and the promises that a polygon's mesh must keep.
import { cellCorners, chunks, signedMeasure } from "./measure.js";

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

function angle(at, a, b) {
  const [ax, ay, bx, by] = [a[0] - at[0], a[1] - at[1], b[0] - at[0], b[1] - at[1]];
  return (Math.atan2(Math.abs(ax * by - ay * bx), ax * bx + ay * by) * 180) / Math.PI;
}

const ringArea = (ring) => Math.abs(ring.reduce((sum, p, i) => sum + signedMeasure([ring[0], ring.at(i - 1), p]), 0));
const ringLength = (ring) => ring.reduce((sum, p, i) => sum + distance(ring.at(i - 1), p), 0);

/** Corners at increasing angles about a centre, so that it cannot cross itself. It has spikes and notches. */
export function star(random, [x, y], least, most, corners) {
  const ring = Array.from({ length: corners }, (_, i) => {
    const turn = (2 * Math.PI * (i + 0.95 * random())) / corners;
    const radius = least + (most - least) * random();
    return [x + radius * Math.cos(turn), y + radius * Math.sin(turn)];
  });
  return random() < 0.5 ? ring : ring.reverse();
}

/** Columns of whole heights: full of corners that are exactly in line or on one circle. */
export function skyline(random, columns) {
  const heights = Array.from({ length: columns }, () => 1 + Math.floor(6 * random()));
  const top = heights.flatMap((height, i) => [
    [i, height],
    [i + 1, height],
  ]);
  return [[0, 0], ...top, ...heights.map((_, i) => [columns - i, 0])];
}

/** Each promise that the mesh breaks, in words. */
export function faultsOf(mesh, { outer, holes, size }, tolerance = 1e-9) {
  const faults = new Set();
  const triangles = cellCorners(mesh);
  const nodes = chunks(mesh.points, 2);
  const differs = (a, b) => !(Math.abs(a - b) <= tolerance * Math.abs(b));
  const sharp = new Set(
    [outer, ...holes].flatMap((ring) =>
      ring.filter((p, i) => angle(p, ring.at(i - 1), ring[(i + 1) % ring.length]) < 20.001).map(String),
    ),
  );

  for (const corners of triangles) {
    if (!(signedMeasure(corners) > 0)) faults.add("a triangle is flat or inverted");
    corners.forEach((at, k) => {
      if (distance(at, corners.at(k - 1)) > size) faults.add("an edge is too long");
      if (angle(at, corners.at(k - 1), corners.at(k - 2)) < 20 && !sharp.has(String(at))) faults.add("a small angle");
    });
  }
  const area = triangles.reduce((sum, corners) => sum + signedMeasure(corners), 0);
  if (differs(area, ringArea(outer) - holes.reduce((sum, hole) => sum + ringArea(hole), 0))) faults.add("wrong area");
  if (new Set(mesh.cells).size !== nodes.length) faults.add("a node is unused");
  const places = new Set(nodes.map(String));
  if (![outer, ...holes].flat().every((corner) => places.has(String(corner)))) faults.add("a corner is missing");

  const facing = new Map();
  for (const cell of chunks(mesh.cells, 3)) {
    cell.forEach((at, k) => {
      const [from, to] = [cell.at(k - 2), cell.at(k - 1)];
      if (facing.has(`${from},${to}`)) faults.add("triangles overlap");
      facing.set(`${from},${to}`, angle(nodes[at], nodes[from], nodes[to]));
    });
  }
  const boundary = [];
  for (const [edge, opposite] of facing) {
    const other = facing.get(edge.split(",").reverse().join());
    if (other === undefined) boundary.push(edge);
    else if (opposite + other > 180.001) faults.add("an edge is not Delaunay");
  }
  const grouped = mesh.groups.flatMap(({ members }) => chunks(members, 2).map(String));
  if (String(grouped.sort()) !== String(boundary.sort())) faults.add("the groups are not the boundary");
  for (const [name, rings] of Object.entries({ outer: [outer], holes })) {
    const members = mesh.groups.find((group) => group.name === name)?.members ?? [];
    const length = chunks(members, 2).reduce((sum, [a, b]) => sum + distance(nodes[a], nodes[b]), 0);
    const expected = rings.reduce((sum, ring) => sum + ringLength(ring), 0);
    if (differs(length, expected)) faults.add(`${name} has the wrong length`);
  }
  return [...faults];
}

// The shapes of elements. Gmsh, VTK, Abaqus and Medit all list the corners of each in the same order.

export interface Shape {
  dimension: number;
  corners: number;
  /** Each in order around it, and all turning the same way. They are numbered as Abaqus numbers them. */
  faces: number[][];
}

const shape = (dimension: number, corners: number, ...faces: string[]): Shape => ({
  dimension,
  corners,
  faces: faces.map((face) => [...face].map(Number)),
});

export const POINT = shape(0, 1);
export const LINE = shape(1, 2);
export const TRIANGLE = shape(2, 3, "01", "12", "20");
export const QUADRILATERAL = shape(2, 4, "01", "12", "23", "30");
export const TETRAHEDRON = shape(3, 4, "012", "031", "132", "230");
export const PYRAMID = shape(3, 5, "0123", "041", "142", "243", "340");
export const PRISM = shape(3, 6, "012", "354", "0341", "1452", "2530");
export const HEXAHEDRON = shape(3, 8, "0123", "4765", "0451", "1562", "2673", "3740");

const SHAPES = [POINT, LINE, TRIANGLE, QUADRILATERAL, TETRAHEDRON, PYRAMID, PRISM, HEXAHEDRON];
const BY_SIZE: Shape[][] = [[], [], [], []];
for (const each of SHAPES) BY_SIZE[each.dimension][each.corners] = each;

export function shapeWith(dimension: number, corners: number): Shape {
  return BY_SIZE[dimension][corners];
}

/** A shape of some order. Whatever the order, the corners are the first of its nodes. */
export interface ElementType {
  shape: Shape;
  nodes: number;
}

/** From each shape's node counts, under a format's own numbers or words. */
export function typeTable(shapes: [Shape, Record<string, number>][]): ReadonlyMap<string, ElementType> {
  return new Map(
    shapes.flatMap(([shape, types]) => Object.entries(types).map(([key, nodes]) => [key, { shape, nodes }])),
  );
}

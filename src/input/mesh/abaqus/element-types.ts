// Abaqus has hundreds of element types. Their names give the family, and nearly always the number of nodes.
import {
  HEXAHEDRON,
  LINE,
  POINT,
  PRISM,
  PYRAMID,
  QUADRILATERAL,
  TETRAHEDRON,
  TRIANGLE,
  type ElementType,
  type Shape,
} from "../shapes.js";

const SOLIDS = {
  4: TETRAHEDRON,
  10: TETRAHEDRON,
  5: PYRAMID,
  13: PYRAMID,
  6: PRISM,
  15: PRISM,
  8: HEXAHEDRON,
  20: HEXAHEDRON,
  27: HEXAHEDRON,
};
const SURFACES = { 3: TRIANGLE, 6: TRIANGLE, 4: QUADRILATERAL, 8: QUADRILATERAL, 9: QUADRILATERAL };
const LINES = { 2: LINE, 3: LINE };

/** The group of each pattern is the number of nodes. */
const FAMILIES: [RegExp, Partial<Record<number, Shape>>][] = [
  [/^(?:T[23]D|DCC?1D|AC1D|R2D|RB[23]D|RAX)(\d)/, LINES],
  [/^STRI(\d)/, SURFACES],
  [/^(?:CP[SE]G?|CG?AX|(?:DCC?|AC|COH|EMC)(?:2D|AX)|D?S|(?:M|R|SFM)3D)(\d)/, SURFACES],
  [/^(?:(?:C|DCC?|AC|EC|EMC|COH|Q|F)3D|SC|CSS)(\d+)/, SOLIDS],
];
/** Beams and axisymmetric shells end in their order. */
const BY_ORDER = /^(?:(?:B|PIPE)[23]|D?SAX)([123])/;
/** Masses, springs and the like, which take up no room. */
const DISCRETE = /^(MASS|ROTARYI|HEATCAP|SPRING|DASHPOT|CONN|DCOUP|D?GAP|JOINT)/;

/** `nodes` is 0 where none of them is needed. */
export function elementType(name: string): ElementType | undefined {
  if (DISCRETE.test(name)) return { shape: POINT, nodes: 0 };
  const order = BY_ORDER.exec(name)?.[1];
  if (order) return { shape: LINE, nodes: order === "2" ? 3 : 2 };
  for (const [pattern, shapes] of FAMILIES) {
    const nodes = Number(pattern.exec(name)?.[1]);
    const shape = shapes[nodes];
    if (shape) return { shape, nodes };
  }
  return undefined;
}

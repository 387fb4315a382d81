// Messages about mesh files, polygons and sample files.
import { closest, listed } from "../suggest.js";
import type { Messages } from "./entry.js";

interface InFile {
  name: string;
}

interface InRow extends InFile {
  row: number;
}

interface InCell extends InRow {
  column: string;
}

const SAVE_AGAIN = "save the mesh again from Gmsh, in format 4.1 or 2.2";
const PLAIN_NUMBERS = "save numbers with one kind of decimal mark and no thousands separator";

const meshMessages = {
  "not-a-mesh-file": {
    about: "The domain's file is not a Gmsh mesh.",
    text: ({ name, empty }: InFile & { empty: boolean }) => ({
      message: `${name} is ${empty ? "empty" : "not a Gmsh mesh: it does not start with $MeshFormat"}`,
      hint: /\.(geo|ste?p|ige?s|brep)$/i.test(name)
        ? `a geometry must be meshed first: gmsh -3 ${name} (or -2 for a plane part) writes the .msh file`
        : "open it in Gmsh and export it as .msh, in format 4.1 or 2.2",
    }),
  },
  "mesh-version": {
    about: "The Gmsh file is in a format other than 2.2 and 4.1.",
    text: ({ name, version }: InFile & { version: string }) => ({
      message: `${name} is in Gmsh format ${version}, and only formats 2.2 and 4.1 are read`,
      hint: `convert it: gmsh ${name} -save -format msh41 -o converted.msh`,
    }),
  },
  "mesh-cut-off": {
    about: "The Gmsh file ends before the mesh does.",
    text: ({ name, detail }: InFile & { detail: string }) => ({
      message: `${name} is cut off: ${detail}`,
      hint: "copy the file again, or save it again and let Gmsh finish",
    }),
  },
  "mesh-damaged": {
    about: "The Gmsh file breaks its format.",
    text: ({ name, where, detail }: InFile & { where: string; detail: string }) => ({
      message: `${name}, ${where}: ${detail}`,
      hint: SAVE_AGAIN,
    }),
  },
  "mesh-file-too-large": {
    about: "The Gmsh file has more nodes or elements than the limits allow.",
    text: ({ name, what, limit }: InFile & { what: string; limit: number }) => ({
      message: `${name} has more ${what} than the limit of ${limit}`,
      hint: "use a coarser mesh, or raise the limits nodes, cells and memoryBytes if the machine has the memory",
    }),
  },
  "mesh-cell-type": {
    about: "The mesh has cells other than triangles or tetrahedra.",
    text: ({ name, shape }: InFile & { shape: string }) => ({
      message: `${name} has ${shape}, and only triangles and tetrahedra are supported`,
      hint: "remove Recombine from the .geo file, set Mesh.RecombineAll and Mesh.SubdivisionAlgorithm to 0, and mesh again",
    }),
  },
  "mesh-no-cells": {
    about: "The mesh has no triangles and no tetrahedra.",
    text: ({ name }: InFile) => ({
      message: `${name} has no triangles and no tetrahedra`,
      hint: "mesh it with gmsh -2 or -3; once there is a physical group Gmsh saves only the groups, so add a Physical Surface or Physical Volume",
    }),
  },
  "mesh-not-planar": {
    about: "The mesh is a surface in space, with no tetrahedra.",
    text: ({ name, low, high }: InFile & { low: string; high: string }) => ({
      message: `${name} is a curved or tilted surface: it has no tetrahedra, and the z of its triangles runs from ${low} to ${high}`,
      hint: "for a solid, mesh it with gmsh -3 and put it in a Physical Volume; a 2D part must lie in a plane z = constant",
    }),
  },
  "mesh-degenerate-cell": {
    about: "A cell of the mesh has no area or no volume.",
    text: ({ name, dimension, nodes, at }: InFile & { dimension: number; nodes: string[]; at: string }) => ({
      message: `${name} has a degenerate ${dimension === 2 ? "triangle, with no area" : "tetrahedron, with no volume"}: that of nodes ${listed(nodes)}, at ${at}`,
      hint: "mend the geometry there (Coherence merges doubled points) and mesh again",
    }),
  },
  "mesh-higher-order": {
    severity: "notice",
    about: "The mesh has cells of second or higher order, of which only the corners are used.",
    text: ({ name }: InFile) => ({
      message: `${name} has cells of second order or higher; only their corners are used, so their sides are straight`,
    }),
  },
  "mesh-unmeshed-volume": {
    severity: "notice",
    about: "The geometry is a solid, but the file holds only a plane surface, which is solved on as a 2D domain.",
    text: ({ name }: InFile) => ({
      message: `${name} comes from a solid but has no tetrahedra, so its one plane surface is taken as a 2D domain`,
      hint: "to solve on the solid, mesh it with gmsh -3 and put it in a Physical Volume",
    }),
  },
  "mesh-periodic": {
    severity: "notice",
    about: "The mesh file declares periodic boundaries, which are not applied.",
    text: ({ name }: InFile) => ({ message: `${name} has a $Periodic section; periodic conditions are not applied` }),
  },
  "mesh-empty-groups": {
    severity: "notice",
    about: "The mesh file names groups but puts no element in them.",
    text: ({ name, groups }: InFile & { groups: string[] }) => ({
      message: `${name} has no elements in ${listed(groups)}`,
      hint: "in format 2.2, -save_all (Mesh.SaveAll) empties all groups: leave it out, or save in format 4.1",
    }),
  },
  "mesh-detached-facets": {
    severity: "notice",
    about: "A group holds lines or faces that belong to no cell, which are left out.",
    text: ({ name, groups }: InFile & { groups: string[] }) => ({
      message: `in ${name}, elements of ${listed(groups)} belong to no cell and are left out`,
      hint: "if a piece of the part is missing, add it to a Physical Surface or Physical Volume",
    }),
  },
  "mesh-coincident-nodes": {
    severity: "notice",
    about: "Different nodes of the mesh lie at one point, so its pieces touch without being joined.",
    text: ({ name, at }: InFile & { at: string }) => ({
      message: `${name} has different nodes at one point, such as ${at}: pieces that touch there are not joined, and no flux passes between them`,
      hint: "unless that is meant, join them in the .geo file with Coherence or BooleanFragments",
    }),
  },
} satisfies Messages;

const polygonMessages = {
  "polygon-degenerate": {
    about: "An outline or a hole is not a polygon with an area.",
    text: ({ ring, detail }: { ring: string; detail: string }) => ({
      message: `${ring} ${detail}`,
      hint: "list three or more corners in order, such as [[0, 0], [1, 0], [0, 1]]",
    }),
  },
  "polygon-crossing": {
    about: "Edges of a polygon cross or touch.",
    text: ({ ring, other, edges }: { ring: string; other: string; edges: [string, string] }) => ({
      message: `${ring} crosses or touches ${ring === other ? "itself" : other}: the edge ${edges[0]} meets the edge ${edges[1]}`,
      hint:
        ring === other
          ? "list the corners in the order in which they follow one another along the boundary"
          : "keep holes clear of the outline and of each other; draw a notch as part of the outline",
    }),
  },
  "polygon-misplaced-hole": {
    about: "A hole lies outside the outline, or inside another hole.",
    text: ({ ring, detail }: { ring: string; detail: string }) => ({
      message: `${ring} ${detail}`,
      hint: "the first list is the outline, and each hole must lie in what it encloses",
    }),
  },
  "polygon-too-fine": {
    about: "A polygon has a gap or an edge too small for the precision of its coordinates.",
    text: ({ at }: { at: string }) => ({
      message: `the polygon all but touches itself near ${at}, or is too small there for the precision of its coordinates`,
      hint: "widen or close the gap, or move a part that is far from the origin nearer to it",
    }),
  },
  "polygon-too-many-nodes": {
    about: "The mesh of a polygon would have more nodes than the limit allows.",
    text: ({ limit, at }: { limit: number; at: string | null }) => ({
      message: `the polygon's mesh would have more nodes than the limit of ${limit}`,
      hint: at === null ? "choose a larger mesh size" : `choose a larger mesh size, or widen the polygon near ${at}`,
    }),
  },
} satisfies Messages;

const sampleMessages = {
  "samples-not-csv": {
    about: "A sample file cannot be read as CSV.",
    text: ({ name, detail }: InFile & { detail: string }) => ({
      message: `${name} cannot be read as CSV: ${detail}`,
      hint: "save it from the spreadsheet as CSV",
    }),
  },
  "samples-no-coordinates": {
    about: "A sample file has no header row that names the coordinates.",
    text: ({ name, dimension, found }: InFile & { dimension: number; found: string[] }) => ({
      message: `${name} has no header row with the ${dimension} coordinates${found.length > 0 ? `; the likeliest row has ${listed(found)}` : ""}`,
      hint: `head the columns ${dimension === 2 ? "x and y, or x1 and x2" : "x, y and z, or x1, x2 and x3"}`,
    }),
  },
  "samples-unknown-column": {
    about: "A sample file has no column of the given name.",
    text: ({ name, column, columns }: InFile & { column: string; columns: string[] }) => {
      const meant = closest(column, columns);
      return {
        message: `${name} has no column "${column}"; it has ${listed(columns.map((other) => `"${other}"`))}`,
        hint: meant === undefined ? undefined : `did you mean "${meant}"?`,
      };
    },
  },
  "samples-ambiguous-column": {
    about: "Several columns of a sample file could be the one that is meant.",
    text: ({ name, row, column, columns }: InCell & { columns: string[] }) => ({
      message: `${name}, row ${row}: "${column}" could mean ${listed(columns, "or")}`,
      hint: "rename or remove all but one of them",
    }),
  },
  "samples-empty-cell": {
    about: "A row of a sample file lacks a coordinate or its value.",
    text: ({ name, row, column }: InCell) => ({
      message: `${name}, row ${row}: the cell in column "${column}" is empty`,
      hint: "fill it in, or delete the row",
    }),
  },
  "samples-bad-number": {
    about: "A cell of a sample file is not a finite number.",
    text: ({ name, row, column, cell }: InCell & { cell: string }) => ({
      message: `${name}, row ${row}: ${cell} in column "${column}" is not a finite number`,
      hint: "write a plain number with no unit, or delete the row",
    }),
  },
  "samples-ambiguous-number": {
    about: "A point or a comma in a sample file could mark decimals or thousands.",
    text: ({ name, row, column, cell, detail }: InCell & { cell: string; detail: string }) => ({
      message: `${name}, row ${row}: ${cell} in column "${column}" is ambiguous: ${detail}`,
      hint: PLAIN_NUMBERS,
    }),
  },
  "samples-extra-cells": {
    about: "A row of a sample file has more numbers than the header has columns.",
    text: ({ name, row, columns }: InRow & { columns: number }) => ({
      message: `${name}, row ${row}: there are more numbers than the header's ${columns} columns`,
      hint: "give each column a heading; with decimal commas, separate the columns by semicolons",
    }),
  },
  "samples-repeated-point": {
    about: "A sample file gives two values at one point.",
    text: ({ name, row, other, at }: InRow & { other: number; at: string }) => ({
      message: `${name}, row ${row}: the point ${at} already has a different value, in row ${other}`,
      hint: "keep one row a point, with the mean if these are repeated measurements",
    }),
  },
  "samples-too-few": {
    about: "The points of a sample file span no area, or no volume.",
    text: ({ name, detail }: InFile & { detail: string }) => ({
      message: `${name} ${detail}`,
      hint: "interpolation needs three points that are not on one line in 2D, and two layers along each axis in 3D",
    }),
  },
  "samples-not-a-grid": {
    about: "Samples in 3D do not fill a grid.",
    text: ({ name, at }: InFile & { at: string }) => ({
      message: `the points of ${name} do not fill a grid: there is no row for ${at}`,
      hint: "in 3D, give a value for every combination of the x, y and z that occur",
    }),
  },
  "samples-summary-row": {
    severity: "notice",
    about: "A row of a sample file is labelled as a total or a mean, and is left out.",
    text: ({ name, rows }: InFile & { rows: string[] }) => ({
      message: `${name}, ${rows.length > 1 ? "rows" : "row"} ${listed(rows)}: a total or a mean is no sample, and is left out`,
    }),
  },
  "samples-too-large": {
    about: "A sample file is larger than can be read.",
    text: ({ name, limit }: InFile & { limit: string }) => ({
      message: `${name} is larger than the limit of ${limit}`,
      hint: "thin the data out: more samples than mesh nodes add nothing",
    }),
  },
} satisfies Messages;

export const inputMessages = { ...meshMessages, ...polygonMessages, ...sampleMessages } satisfies Messages;

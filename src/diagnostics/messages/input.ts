// Messages about mesh files, polygons and sample files.
import { listed } from "../suggest.js";
import type { Messages } from "./entry.js";
import { sampleMessages } from "./samples.js";

interface InFile {
  name: string;
}

const SAVE_AGAIN = "save the mesh again from Gmsh, in format 4.1 or 2.2";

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

export const inputMessages = { ...meshMessages, ...polygonMessages, ...sampleMessages } satisfies Messages;

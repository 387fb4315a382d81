// Messages about mesh files.
import { listed } from "../suggest.js";
import { conversionHint, shellWord, type ForeignFormat } from "./conversions.js";
import type { Messages } from "./entry.js";

interface InFile {
  name: string;
}

interface AtPlace extends InFile {
  /** A line, or the offset in a binary file. */
  where: string;
}

interface Contact {
  /** Null for a mesh that was passed as arrays. */
  name: string | null;
  at: string;
}

const SAVE_ALL = "in format 2.2, -save_all (Mesh.SaveAll) empties all groups: leave it out, or save in format 4.1";
const JOIN = "join them before meshing (in Gmsh, with BooleanFragments or Coherence), so that they share their nodes";

/** Why a group of a file cannot be a part. */
export const GROUP_REASONS = {
  points: (dimension: number) =>
    `it is a group of points (a Physical Point), and a part needs a length, an area or a volume: group the ${dimension === 2 ? "curves" : "surfaces"} there instead`,
  curves:
    "it is a group of curves (a Physical Curve), and in 3D a boundary part needs an area: group the surfaces there instead",
  volumes: "it is a Physical Volume, but the file has no solid cells: mesh it with gmsh -3",
  nodes: "it is a set of nodes that holds no whole facet of the boundary: make it a surface, or a set of elements",
  detached: "its elements belong to no cell: add the piece that they bound to a Physical Surface or Physical Volume",
  empty:
    "the file names the group but puts no element in it: check that its entities still exist, as Boolean operations renumber them, and are meshed",
  lost: SAVE_ALL,
  noneSaved: `the file has no element in any group; ${SAVE_ALL}`,
};

export const meshMessages = {
  "not-a-mesh-file": {
    about: "The domain's file is not a mesh in a format that is read.",
    text: ({ name, empty, format }: InFile & { empty: boolean; format?: ForeignFormat | undefined }) => ({
      message: `${name} is ${empty ? "empty" : format ? `${format.title}, which is not read as a mesh` : "not a mesh in a format that is read"}`,
      hint: empty ? "save or copy the mesh again" : conversionHint(name, format?.cure ?? "export"),
    }),
  },
  "mesh-version": {
    about: "The Gmsh file is in a format other than 2.2 and 4.1.",
    text: ({ name, version }: InFile & { version: string }) => ({
      message: `${name} is in Gmsh format ${version}, and only formats 2.2 and 4.1 are read`,
      hint: `convert it: gmsh ${shellWord(name)} -save -format msh41 -o converted.msh`,
    }),
  },
  "mesh-cut-off": {
    about: "The mesh file ends before the mesh does.",
    text: ({ name, where, detail }: AtPlace & { detail: string }) => ({
      message: `${name} is cut off: ${detail} (${where})`,
      hint: "copy the file again, or save it again and let the mesher finish",
    }),
  },
  "mesh-damaged": {
    about: "The mesh file breaks its format.",
    text: ({ name, where, detail }: AtPlace & { detail: string }) => ({
      message: `${name}, ${where}: ${detail}`,
      hint: "save the mesh again from the program that made it",
    }),
  },
  "mesh-file-too-large": {
    about: "The mesh file has more nodes or elements than the limits allow.",
    text: ({ name, what, limit }: InFile & { what: string; limit: number }) => ({
      message: `${name} has more ${what} than the limit of ${limit}`,
      hint: "use a coarser mesh, or raise the limits nodes, cells, fileBytes and memoryBytes if the machine has the memory",
    }),
  },
  "mesh-cell-type": {
    about: "The mesh has cells that cannot be split into triangles or tetrahedra, such as polyhedra.",
    text: ({ name, where, shape, isVtk }: AtPlace & { shape: string; isVtk?: boolean }) => ({
      message: `${name}, ${where}: there are ${shape}, which are not read`,
      hint: isVtk
        ? conversionHint(name, "vtkSplit")
        : "mesh it with triangles, quadrilaterals, tetrahedra, hexahedra, prisms or pyramids",
    }),
  },
  "mesh-generated": {
    about: "The Abaqus file generates or transforms its nodes or elements, instead of listing them.",
    text: ({ name, where, keyword }: AtPlace & { keyword: string }) => ({
      message: `${name}, ${where}: ${keyword} is not read, and the mesh would be another without it`,
      hint: "import the file into a preprocessor and write it again, which lists every node and element",
    }),
  },
  "mesh-needs-include": {
    about: "The Abaqus file keeps part of its mesh in another file.",
    text: ({ name, where, file }: AtPlace & { file: string }) => ({
      message: `${name}, ${where}: part of the mesh is in ${file}, and included files are not read`,
      hint: "name that file as the domain if it holds the whole mesh, or else paste it in place of this line",
    }),
  },
  "mesh-no-cells": {
    about: "The mesh has no cells with an area or a volume.",
    text: ({ name }: InFile) => ({
      message: `${name} has no triangles, no tetrahedra and no other cells`,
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
  "mesh-tangled-cell": {
    about: "A quadrilateral, a hexahedron, a prism or a pyramid is flat, or passes through itself.",
    text: ({ name, nodes, at }: InFile & { nodes: string[]; at: string }) => ({
      message: `${name} has a cell that is flat or too twisted to split: that of nodes ${listed(nodes)}, at ${at}`,
      hint: "check the order of its nodes, or mesh more finely there",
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
    text: ({ name, groups, lostGroups }: InFile & { groups: string[]; lostGroups: boolean }) => ({
      message: `${name} has no elements in ${listed(groups)}`,
      hint: lostGroups ? GROUP_REASONS.lost : GROUP_REASONS.empty,
    }),
  },
  "mesh-detached-facets": {
    severity: "notice",
    about: "A group holds lines or faces that belong to no cell, which are left out.",
    text: ({ name, groups }: InFile & { groups: string[] }) => ({
      message: `in ${name}, elements of ${listed(groups)} belong to no cell and are left out`,
      hint: /\.(inp|mesh)$/i.test(name)
        ? "cells may be missing: Gmsh can leave pyramids and prisms out of this format, so save it as .msh"
        : "if a piece of the part is missing, add it to a Physical Surface or Physical Volume",
    }),
  },
  "mesh-coincident-nodes": {
    severity: "notice",
    about: "Different nodes of the mesh lie at one point, so its pieces touch without being joined.",
    text: ({ name, at }: Contact) => ({
      message: `${name ?? "the mesh"} has different nodes at one point, such as ${at}: pieces that touch there are not joined, and no flux passes between them`,
      hint: `unless that is meant, ${JOIN}`,
    }),
  },
  "mesh-pieces-touch": {
    severity: "notice",
    about: "Pieces of the mesh touch without sharing their nodes, so no flux passes between them.",
    text: ({ name, at }: Contact) => ({
      message: `${name ?? "the mesh"} has pieces that touch without sharing nodes, as at ${at}: they are not joined, and no flux passes between them`,
      hint: `unless that is meant, ${JOIN}`,
    }),
  },
  "mesh-pieces-overlap": {
    severity: "notice",
    about: "Pieces of the mesh cover the same place, which then counts twice.",
    text: ({ name, at }: Contact) => ({
      message: `${name ?? "the mesh"} has pieces that overlap, as at ${at}: the overlap counts twice, and no flux passes between them there`,
      hint: `if they should only touch, or one should lie in the other, ${JOIN}`,
    }),
  },
  "mesh-one-partition": {
    severity: "notice",
    about: "The file holds only a piece of a partitioned mesh.",
    text: ({ name, held, of }: InFile & { held: number[]; of?: number }) => ({
      message: `${name} is only a piece of a partitioned mesh${held.length > 0 ? ` (partition ${listed(held.map(String))}${of ? ` of ${of}` : ""})` : ""}: the rest is missing, and the cut counts as boundary`,
      hint: `unless that is meant, save the whole mesh in one file${held.length > 0 ? ": leave out -part_split (Mesh.PartitionSplitMeshFiles)" : ""}`,
    }),
  },
  "mesh-include-skipped": {
    severity: "notice",
    about: "The Abaqus file includes another file, which is not read.",
    text: ({ name, where, file }: AtPlace & { file: string }) => ({
      message: `${name}, ${where}: the included file ${file} is not read`,
      hint: "if it has nodes, elements or sets, paste it in place of this line",
    }),
  },
} satisfies Messages;

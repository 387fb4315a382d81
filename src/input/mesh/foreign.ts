// Recognises formats that are not read, so that the message can say how to convert them.
import type { ForeignFormat } from "../../diagnostics/messages/conversions.js";

/** What each is called, the way to convert it, what its start looks like, and its extensions. */
// prettier-ignore
const FORMATS: [string, ForeignFormat["cure"], RegExp | null, string][] = [
  ["a compressed archive", "unpack", /^(.\x8b[\b]|PK..[^ -~][^ -~]|\xfd7zXZ|BZh\d1AY)/s, "gz zip xz bz2"],
  ["a pointer of Git LFS", "fetch", /^version https:\/\/git-lfs/, ""],
  ["a geometry", "mesh", /^ISO-10303-21|^(DBRep_DrawableShape|\s?CASCADE Topology)|^(SetFactory|Point ?)\(/m, "geo step stp iges igs brep"],
  ["an STL surface", "fill", /^solid\b/, "stl"],
  ["an I-DEAS universal file", "gmsh", /^ {4}-1 *\r?\n +\d+ *\r?\n/, "unv"],
  ["a Nastran file", "gmsh", /^(BEGIN BULK|GRID[ ,*])/m, "bdf nas"],
  ["a binary Medit mesh", "meshio", null, "meshb"],
  ["an XDMF file", "meshio", /<Xdmf/, "xdmf xmf"],
  ["a DOLFIN mesh", "meshio", /<dolfin/, ""],
  ["an Exodus file", "meshio", /^CDF[^ -~]/, "e exo ex2"],
  ["a MED file", "meshio", null, "med"],
  ["an SU2 mesh", "meshio", /^NDIME *=/m, "su2"],
  ["a Netgen mesh", "meshio", /^mesh3d\s/m, "vol"],
  ["a TetGen mesh", "meshio", null, "node ele"],
  ["a Fluent mesh", "fluent", /^\([0-2] /, ""],
  ["a surface mesh", "meshio", /^(ply|OFF)\s/, "ply off obj"],
  ["a COMSOL mesh", "nastran", /^# Created by COMSOL/, "mphtxt mphbin"],
  ["an MFEM mesh", "export", /^MFEM /, ""],
  ["an LS-DYNA file", "export", /^\*KEYWORD/im, ""],
  ["an Ansys archive", "export", /^NBLOCK,/m, "cdb"],
];

/** `heads` are the start of the file, in each encoding that it might have. The content counts before the name. */
export function foreignFormat(name: string, heads: string[]): ForeignFormat | undefined {
  const extension = /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? "?";
  const found =
    FORMATS.find(([, , start]) => heads.some((head) => start?.test(head))) ??
    FORMATS.find(([, , , extensions]) => extensions.split(" ").includes(extension));
  return found && { title: found[0], cure: found[1] };
}

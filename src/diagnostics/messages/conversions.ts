// How to turn a file that is not read into one that is.

const FORMATS = "Gmsh .msh, VTK .vtu or .vtk, Abaqus .inp, Medit .mesh or FreeFEM .msh";

/** Reads a file with VTK's Python module, passes it through a filter and writes a .vtu. */
function throughVtk(file: string, reader: string, filter: string): string {
  const script = `import sys, vtk; r = vtk.${reader}(); r.SetFileName(sys.argv[1]); f = vtk.${filter}(); f.SetInputConnection(r.GetOutputPort()); w = vtk.vtkXMLUnstructuredGridWriter(); w.SetInputConnection(f.GetOutputPort()); w.SetFileName("converted.vtu"); w.Write()`;
  return `python3 -c '${filter === "vtkAppendFilter" ? script.replace("f.SetInput", "f.MergePointsOn(); f.SetInput") : script}' ${file}`;
}

const [XML_READER, LEGACY_READER] = ["vtkXMLGenericDataObjectReader", "vtkDataSetReader"];
const WITH_VTK = "convert it with VTK (pip install vtk)";

const CURES = {
  mesh: (file: string) => `a geometry must be meshed first, with -2 for a plane part: gmsh -3 ${file} -o converted.msh`,
  fill: (file: string) =>
    `a closed surface must be filled with cells: echo 'Surface Loop(1) = Surface{:}; Volume(1) = {1};' > fill.geo && gmsh -3 ${file} fill.geo -o converted.msh`,
  gmsh: (file: string) => `convert it: gmsh ${file} -save -o converted.msh`,
  meshio: (file: string) => `convert it with meshio (pip install 'meshio[all]'): meshio convert ${file} converted.vtu`,
  fluent: (file: string) =>
    `export it as Abaqus .inp; if it lists the nodes of its cells, meshio reads it: meshio convert -i ansys ${file} converted.vtu`,
  nastran: () => "export it from COMSOL as a Nastran file, and convert that: gmsh part.nas -save -o converted.msh",
  vtkXml: (file: string) => `${WITH_VTK}: ${throughVtk(file, XML_READER, "vtkAppendFilter")}`,
  vtkLegacy: (file: string) => `${WITH_VTK}: ${throughVtk(file, LEGACY_READER, "vtkAppendFilter")}`,
  vtkSplit: (file: string) =>
    `${WITH_VTK}: ${throughVtk(file, /\.vtk'?$/i.test(file) ? LEGACY_READER : XML_READER, "vtkDataSetTriangleFilter")}`,
  member: () => "it only lists other files: name the .vtu that holds the mesh",
  unpack: () => "unpack it, and name the mesh that it holds",
  fetch: () => "fetch the file itself: git lfs pull",
  export: () => `export it as ${FORMATS}`,
};

export interface ForeignFormat {
  /** Completes "the file is". */
  title: string;
  cure: keyof typeof CURES;
}

export function conversionHint(name: string, cure: ForeignFormat["cure"]): string {
  return CURES[cure](shellWord(name));
}

/** A file's name as one word of a command, and never as an option. */
export function shellWord(name: string): string {
  const path = name.startsWith("-") ? `./${name}` : name;
  return /^[\w./+-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

"""Writes part.msh, of the current folder, in the other formats with meshio and VTK."""
import meshio
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

read = meshio.read("part.msh")
tags = read.cell_data["gmsh:physical"]
mesh = meshio.Mesh(read.points, read.cells, cell_data={"gmsh:physical": tags})
meshio.write("meshio-zlib.vtu", mesh)
meshio.write("meshio-base64.vtu", mesh, compression=None)
meshio.write("meshio-binary.vtk", mesh)
meshio.write("meshio-text.vtk", mesh, binary=False)
meshio.write("meshio-old.vtk", mesh, file_format="vtk42")
meshio.write("meshio.mesh", mesh)

reader = vtkXMLUnstructuredGridReader()
reader.SetFileName("meshio-zlib.vtu")
reader.Update()
# The range is then written too, as further tags among the data.
reader.GetOutput().GetPoints().GetData().GetRange(-1)


def write(writer, name, **settings):
    writer.SetInputData(reader.GetOutput())
    writer.SetFileName(name)
    for key, value in settings.items():
        getattr(writer, "Set" + key)(value)
    writer.Write()


write(vtkXMLUnstructuredGridWriter(), "vtk-appended.vtu")
write(vtkXMLUnstructuredGridWriter(), "vtk-raw.vtu", EncodeAppendedData=False, HeaderType=64, ByteOrder=0)
write(vtkXMLUnstructuredGridWriter(), "vtk-plain.vtu", CompressorType=0)
write(vtkXMLUnstructuredGridWriter(), "vtk-inline.vtu", DataMode=1)
write(vtkXMLUnstructuredGridWriter(), "vtk-text.vtu", DataMode=0)
write(vtkUnstructuredGridWriter(), "vtk-text.vtk")
write(vtkUnstructuredGridWriter(), "vtk-binary.vtk", FileType=2)

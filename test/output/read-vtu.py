"""Prints what meshio and VTK each read from the VTU files named on the command line, as JSON.

Only VTK reads a .pvtu.
"""

import json
import sys

import meshio
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader


def with_meshio(path):
    mesh = meshio.read(path)
    (block,) = mesh.cells
    return {
        "points": mesh.points.ravel().tolist(),
        "cells": block.data.ravel().tolist(),
        "type": block.type,
        "pointData": {name: values.tolist() for name, values in mesh.point_data.items()},
        "cellData": {name: values[0].tolist() for name, values in mesh.cell_data.items()},
        "fieldData": {name: values.tolist() for name, values in mesh.field_data.items()},
    }


def with_vtk(path):
    reader = vtkXMLPUnstructuredGridReader() if path.endswith(".pvtu") else vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    (cell_type,) = set(vtk_to_numpy(grid.GetCellTypesArray()).tolist())

    def arrays(data):
        return {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)).tolist() for i in range(data.GetNumberOfArrays())}

    return {
        "points": vtk_to_numpy(grid.GetPoints().GetData()).ravel().tolist(),
        "cells": vtk_to_numpy(grid.GetCells().GetConnectivityArray()).tolist(),
        "type": {3: "line", 5: "triangle", 10: "tetra"}[cell_type],
        "pointData": arrays(grid.GetPointData()),
        "cellData": arrays(grid.GetCellData()),
        "fieldData": arrays(grid.GetFieldData()),
    }


grids = [{"meshio": None if path.endswith(".pvtu") else with_meshio(path), "vtk": with_vtk(path)} for path in sys.argv[1:]]
print(json.dumps(grids).replace("NaN", "null"))

"""Has VTK or NumPy write small flows in every form that they offer, and the same data as CSV.

    formats.py numpy|vtk|fixtures FOLDER

The twin of NAME--FORM.SUFFIX is NAME.csv, and NAME starts with the dimension. `fixtures` writes the few of VTK's
files that are kept in src/test/resources/vtk, so that the tests need no VTK.
"""

import itertools
import sys
from pathlib import Path

import numpy as np

TYPES = ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]
SIZES = {2: (5, 4, 1), 3: (5, 4, 3)}
SPACING = np.array([0.25, 0.375, 0.5])
LEGACY = {
    "vti": "StructuredPoints",
    "vtr": "RectilinearGrid",
    "vts": "StructuredGrid",
    "vtu": "UnstructuredGrid",
    "vtp": "PolyData",
}
FIXTURES = {
    "2d-image-points-f4--raw-LZ4-UInt64-BigEndian.vti",
    "3d-image-points-f8--base64-LZMA-UInt32-LittleEndian.vti",
    "3d-turned-cells-f8--inline-ZLib-UInt64-LittleEndian.vti",
    "2d-image-points-u2--ascii.vti",
    "2d-rectilinear-cells-f8--raw-None-UInt32-LittleEndian.vtr",
    "3d-structured-points-f8--inline-None-UInt32-BigEndian.vts",
    "3d-unstructured-cells-f8--base64-ZLib-UInt32-LittleEndian.vtu",
    "2d-polygons-cells-f8--raw-ZLib-UInt32-LittleEndian.vtp",
    "3d-image-points-f4--binary-51.vtk",
    "2d-rectilinear-points-f8--ascii-42.vtk",
    "2d-structured-cells-f8--binary-42.vtk",
    "3d-unstructured-cells-f8--binary-51.vtk",
    "2d-polygons-cells-f8--ascii-42.vtk",
}


def velocity(points, kind):
    """A rough field that each type holds exactly, and that is negative or above the signed range where it can be."""
    x, y, z = np.rint(8 * np.asarray(points, float).T).astype(int)
    whole = np.stack([x * x + 3 * y + z, x * y + 5 * z + 1, x + y * y + 2], axis=-1) % 100
    if kind[0] == "u":
        return whole.astype(kind) * np.array(2 ** (8 * min(int(kind[1]), 4) - 7), kind)
    return (whole - 30).astype(kind) if kind[0] == "i" else (whole / 16 - 2).astype(kind)


def write_twin(folder, name, points, values, valid):
    d = int(name[0])
    rows = np.hstack([points[:, :d], np.where(valid[:, None], values[:, :d], np.nan)])
    header = "x,y,u,v" if d == 2 else "x,y,z,u,v,w"
    np.savetxt(folder / f"{name}.csv", rows, fmt="%.17g", delimiter=",", header=header, comments="")


def numpy_layouts(axes, kind):
    """The usual ways to save a flow on a grid, each as a dictionary of arrays."""
    d = len(axes)

    def on(grids):
        points = np.stack([*grids, 0 * grids[0]][:3], axis=-1)
        values = velocity(points.reshape(-1, 3), kind).reshape(points.shape)
        return points[..., :d], values[..., :d], dict(zip("uvw", np.moveaxis(values, -1, 0)[:d]))

    lines = dict(zip("xyz", axes))
    for indexing in ["ij", "xy", "image"]:
        grids = np.meshgrid(*axes, indexing=indexing.replace("image", "ij"))
        grids = [grid.T for grid in grids] if indexing == "image" else grids
        points, vector, parts = on(grids)
        full = dict(zip("xyz", grids))
        yield f"meshgrid-{indexing}", {name.upper(): array for name, array in (full | parts).items()}
        yield f"axes-{indexing}", lines | parts
        yield f"last-{indexing}", lines | {"velocity": vector, "time": np.array(0.5), "note": np.array({}, object)}
        yield f"first-{indexing}", full | {"vel": np.moveaxis(vector, -1, 0)}
        yield f"frame-{indexing}", lines | {name: array[None] for name, array in parts.items()}
    points, vector, parts = on(np.meshgrid(*axes, indexing="ij"))
    yield "sparse", dict(zip("xyz", np.meshgrid(*axes, indexing="ij", sparse=True))) | parts
    yield "spacing", {"velocity": vector, "spacing": SPACING[:d], "origin": np.zeros(d)}
    yield "lists", {"points": points.reshape(-1, d), "U": vector.reshape(-1, d)}
    columns = [*points.reshape(-1, d).T, *vector.reshape(-1, d).T]
    yield "columns", dict(zip([*"xyz"[:d], *(f"v{axis}" for axis in "xyz"[:d])], columns))
    yield "unnamed", {f"arr_{k}": column for k, column in enumerate(columns)}
    yield "table", {"data": np.stack(columns, axis=-1)}


def write_numpy(folder):
    for d, kind in itertools.product(SIZES, ["f2", *TYPES]):
        axes = [step * np.arange(size) for size, step in zip(SIZES[d][:d], SPACING)]
        points = np.array([(*point, 0)[:3] for point in itertools.product(*axes)])
        name = f"{d}d-{kind}"
        write_twin(folder, name, points, velocity(points, kind), np.full(len(points), True))
        layouts = list(numpy_layouts(axes, kind))
        for layout, arrays in layouts if kind == "f4" else layouts[:1]:
            for save, ends, order in itertools.product([np.savez, np.savez_compressed], "<>", "CF"):
                stored = {key: array.astype(array.dtype.newbyteorder(ends), order) for key, array in arrays.items()}
                endian = "big" if ends == ">" else "little"
                save(folder / f"{name}--{layout}-{save.__name__}-{endian}-{order}", **stored)
        np.save(folder / f"{name}--table", layouts[-1][1]["data"])


def vtk_datasets(d):
    import vtk
    from vtk.util.numpy_support import numpy_to_vtk

    def image():
        grid = vtk.vtkImageData()
        grid.SetExtent(2, 1 + SIZES[d][0], 0, SIZES[d][1] - 1, 0, SIZES[d][2] - 1)
        grid.SetOrigin(-0.5, 0, 0)
        grid.SetSpacing(*SPACING)
        return grid

    def through(algorithm, source):
        algorithm.SetInputData(source)
        algorithm.Update()
        return algorithm.GetOutput()

    turned = image()
    turned.SetDirectionMatrix(0.8, -0.6, 0, 0.6, 0.8, 0, 0, 0, 1)
    rectilinear = vtk.vtkRectilinearGrid()
    rectilinear.SetDimensions(SIZES[d])
    for axis, size in zip("XYZ", SIZES[d]):
        getattr(rectilinear, f"Set{axis}Coordinates")(numpy_to_vtk(np.array([0, 0.25, 0.625, 1, 1.5][:size]), deep=1))
    structured = through(vtk.vtkRectilinearGridToPointSet(), rectilinear)
    yield "image", "vti", image(), vtk.vtkXMLImageDataWriter
    yield "turned", "vti", turned, vtk.vtkXMLImageDataWriter
    yield "rectilinear", "vtr", rectilinear, vtk.vtkXMLRectilinearGridWriter
    yield "structured", "vts", structured, vtk.vtkXMLStructuredGridWriter
    yield "unstructured", "vtu", through(vtk.vtkAppendFilter(), structured), vtk.vtkXMLUnstructuredGridWriter
    if d == 2:
        yield "polygons", "vtp", through(vtk.vtkGeometryFilter(), structured), vtk.vtkXMLPolyDataWriter


def fill(dataset, place, kind):
    """Gives a dataset a velocity and a flag among arrays that a reader must pass over. Returns the twin's data."""
    import vtk
    from vtk.util.numpy_support import numpy_to_vtk

    points = np.array([dataset.GetPoint(k) for k in range(dataset.GetNumberOfPoints())])
    if place == "cells":
        ids = vtk.vtkIdList()
        centres = []
        for cell in range(dataset.GetNumberOfCells()):
            dataset.GetCellPoints(cell, ids)
            centres.append(points[[ids.GetId(k) for k in range(ids.GetNumberOfIds())]].mean(axis=0))
        points = np.array(centres)
    values, valid = velocity(points, kind), np.arange(len(points)) != 1
    dataset.GetPointData().Initialize()
    dataset.GetCellData().Initialize()
    data = dataset.GetCellData() if place == "cells" else dataset.GetPointData()
    title = vtk.vtkStringArray()
    title.SetName("title")
    title.InsertNextValue("a small flow")
    dataset.GetFieldData().AddArray(title)
    for name, array, add in [
        ("wall normal", 0 * points.astype("f4"), data.AddArray),
        ("Velocity", values, data.SetVectors if kind == "f8" else data.AddArray),
        ("valid", valid.astype("u1" if kind == "f8" else "i4"), data.SetScalars),
    ]:
        converted = numpy_to_vtk(array, deep=1)
        converted.SetName(name)
        if array.ndim == 2:
            converted.SetComponentName(1, "second")
            converted.GetRange(-1)
        add(converted)
    return points, values, valid


def vtk_writers(suffix, xml_writer, with_legacy):
    import vtk

    writer = xml_writer()
    writer.SetDataModeToAscii()
    yield f"ascii.{suffix}", writer
    for mode, compressor, header, ends in itertools.product(
        ["inline", "base64", "raw"], ["None", "ZLib", "LZ4", "LZMA"], ["UInt32", "UInt64"], ["Little", "Big"]
    ):
        writer = xml_writer()
        writer.SetDataMode(writer.Binary if mode == "inline" else writer.Appended)
        writer.SetEncodeAppendedData(mode == "base64")
        writer.SetBlockSize(256)
        for setting in [f"CompressorTypeTo{compressor}", f"HeaderTypeTo{header}", f"ByteOrderTo{ends}Endian"]:
            getattr(writer, f"Set{setting}")()
        yield f"{mode}-{compressor}-{header}-{ends}Endian.{suffix}", writer
    for mode, version in itertools.product(["ascii", "binary"], [42, 51] if with_legacy else []):
        writer = getattr(vtk, f"vtk{LEGACY[suffix]}Writer")()
        writer.SetFileType(vtk.VTK_ASCII if mode == "ascii" else vtk.VTK_BINARY)
        writer.SetFileVersion(version)
        yield f"{mode}-{version}.vtk", writer


def write_vtk(folder, is_wanted):
    for d in SIZES:
        for shape, suffix, dataset, xml_writer in vtk_datasets(d):
            for place in ["points", "cells"]:
                floats = TYPES[:2] if shape == "image" else TYPES[:1]
                for kind in TYPES if (d, shape, place) == (2, "image", "points") else floats:
                    name = f"{d}d-{shape}-{place}-{kind}"
                    twin = fill(dataset, place, kind)
                    # A legacy file has no direction.
                    for form, writer in vtk_writers(suffix, xml_writer, shape != "turned"):
                        if is_wanted(f"{name}--{form}"):
                            write_twin(folder, name, *twin)
                            writer.SetInputData(dataset)
                            writer.SetFileName(str(folder / f"{name}--{form}"))
                            writer.Write()


if __name__ == "__main__":
    what, out = sys.argv[1], Path(sys.argv[2])
    out.mkdir(parents=True, exist_ok=True)
    if what == "numpy":
        write_numpy(out)
    else:
        write_vtk(out, lambda name: what == "vtk" or name in FIXTURES)

"""Writes the files of src/test/resources/arrays with nibabel, SciPy, h5py and netCDF4.

All hold the flow (1 + y, x/2, x - y) times the number of the frame. Usage: images.py FOLDER
"""

import gzip
import sys
from pathlib import Path

import h5py
import netCDF4
import nibabel
import numpy as np
from scipy.io import savemat
from scipy.spatial.transform import Rotation

FRAMES = np.array([1.0, 2.0, 3.0])
X, Y = np.linspace(0, 1, 5), np.linspace(0, 0.75, 4)


def flow(points: np.ndarray) -> np.ndarray:
    x, y = points[..., 0], points[..., 1]
    return np.stack([1 + y, x / 2, x - y], -1)


def nifti(folder: Path) -> None:
    """An oblique, left-handed grid, with the components along its indices."""
    axes = Rotation.from_euler("xyz", (10, -20, 30), degrees=True).as_matrix() * (1, 1, -1)
    affine = np.eye(4)
    affine[:3] = np.c_[axes * (0.1, 0.2, 0.3), (0.5, -0.25, 1)]
    indices = np.stack(np.indices((5, 4, 3)), -1)
    along = flow(indices @ affine[:3, :3].T + affine[:3, 3]) @ axes
    for k, name in enumerate("ijk"):
        beat = along[..., k, None] * FRAMES[[0, 2, 1]]
        nibabel.save(nibabel.Nifti1Image(beat, affine, dtype=np.int16), folder / f"beat-{name}.nii.gz")
    nibabel.save(nibabel.Nifti2Image(along[:, :, :, None, :], affine), folder / "vectors-2.nii")
    header = nibabel.Nifti1Header(endianness=">")
    image = nibabel.Nifti1Image(along.astype(">f4"), None, header)
    image.set_qform(affine, 1)
    nibabel.save(image, folder / "quaternion-big-endian.nii")
    phase = np.linspace(-4096, 4094, 20).reshape(5, 4, 1).astype(np.int16)
    nibabel.save(nibabel.Nifti1Image(phase, np.eye(4)), folder / "phase.nii")


def cells(frames: list[np.ndarray]) -> np.ndarray:
    cell = np.empty((len(frames), 1), object)
    for k, frame in enumerate(frames):
        cell[k, 0] = frame
    return cell


def matlab(folder: Path, x: np.ndarray, y: np.ndarray, u: np.ndarray, v: np.ndarray) -> None:
    """As PIVlab saves frames. The vector at the origin was filled in."""
    kind = np.ones_like(x)
    kind[0, 0] = 2
    frames = {"x": [x] * 3, "y": [y] * 3, "typevector_original": [kind] * 3}
    frames |= {"u_original": [u * t + 9 * (kind - 1) for t in FRAMES], "v_original": [v * t for t in FRAMES]}
    savemat(folder / "cells.mat", {name: cells(each) for name, each in frames.items()} | {"units": "px"},
            do_compression=True)
    stack = {"x": X, "y": Y[:, None], "u": u[..., None] * FRAMES, "v": v[..., None] * FRAMES}
    savemat(folder / "structure.mat", {"piv": stack})
    with h5py.File(folder / "cells-73.mat", "w", userblock_size=512) as file:
        for name, each in frames.items():
            items = [file.create_dataset(f"#refs#/{name}{k}", data=frame.T).ref for k, frame in enumerate(each)]
            file.create_dataset(name, data=[items], dtype=h5py.ref_dtype)
    with open(folder / "cells-73.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def hdf(folder: Path, u: np.ndarray, v: np.ndarray) -> None:
    with h5py.File(folder / "groups.h5", "w") as file:
        file["grid/x"], file["grid/y"] = X, Y
        frames = np.stack([u, v], -1) * FRAMES[:, None, None, None]
        file.create_dataset("flow/velocity", data=frames.astype("f4"), compression="gzip")
        file["elsewhere"] = h5py.ExternalLink("missing.h5", "/u")
    with h5py.File(folder / "huge.h5", "w") as file:
        for name in "uv":
            file.create_dataset(name, (100_000, 100_000), "f4", chunks=(10, 10))[0, 0] = 1
        file["spacing"] = 1.0
    with netCDF4.Dataset(folder / "packed.nc", "w") as file:
        for name, values in (("time", FRAMES), ("y", Y), ("x", X)):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,))[:] = values
        for name, values in (("u", u), ("v", v)):
            variable = file.createVariable(name, "i2", ("time", "y", "x"), zlib=True, fill_value=-32768)
            variable.scale_factor, variable.add_offset = 0.000125, 3.0
            variable[:] = values * FRAMES[:, None, None]
            variable[:, 0, 0] = np.ma.masked


def main(folder: Path) -> None:
    x, y = np.meshgrid(X, Y)
    u, v, _ = np.moveaxis(flow(np.stack([x, y], -1)), -1, 0)
    nifti(folder)
    matlab(folder, x, y, u, v)
    hdf(folder, u, v)
    (folder / "structure.mat.gz").write_bytes(gzip.compress((folder / "structure.mat").read_bytes(), mtime=0))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

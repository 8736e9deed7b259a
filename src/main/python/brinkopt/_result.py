"""What a solve gives."""

import html
import json
import os
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _jvm
from ._errors import InputError

Floats = NDArray[np.float64]


class Result:
    """The solution on the last mesh of a run that converged.

    A field takes points in an array of any shape whose last axis has the coordinates, and is NaN outside the domain.
    """

    def __init__(self, own: Any) -> None:
        self._own = own
        self._dimension = int(own.dimension())

    @cached_property
    def history(self) -> dict[str, Floats]:
        """The columns of history.csv."""
        rows = [step.columns() for step in self._own.history()]
        return {str(name): np.array([float(row[name]) for row in rows]) for name in rows[0].keySet()}

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What summary.json has."""
        return dict(json.loads(str(_jvm.call(self._own.summaryJson))))

    @cached_property
    def points(self) -> Floats:
        """Those of the last mesh."""
        return np.array(self._own.points()).reshape(-1, self._dimension)

    @cached_property
    def cells(self) -> NDArray[np.int32]:
        """For each triangle or tetrahedron of the last mesh, the numbers of its points."""
        return np.array(self._own.cells()).reshape(-1, self._dimension + 1)

    @cached_property
    def grid(self) -> Floats:
        """The nodes of the data's grid. The first index runs along x, or along the axis nearest to that."""
        shape = tuple(self._own.gridShape())
        if not shape:
            raise InputError("the target has no rows on an even grid")
        nodes = np.array(self._own.gridPoints()).reshape(*shape[::-1], self._dimension)
        return nodes.swapaxes(0, self._dimension - 1)

    def field(self, name: str, points: ArrayLike) -> Floats:
        """One of velocity, pressure, control, fluid, log_control_sd, adjoint_velocity and adjoint_pressure."""
        shape = np.shape(points)
        if shape[-1:] != (self._dimension,):
            raise InputError(f"points in {self._dimension}D need a last axis of that length, not the shape {shape}")
        values = np.array(_jvm.call(lambda: self._own.sample(name, _jvm.doubles(points))))
        return values.reshape(shape if name.endswith("velocity") else shape[:-1])

    def velocity(self, points: ArrayLike) -> Floats:
        return self.field("velocity", points)

    def pressure(self, points: ArrayLike) -> Floats:
        return self.field("pressure", points)

    def control(self, points: ArrayLike) -> Floats:
        """The inverse permeability."""
        return self.field("control", points)

    def experiment(self, name: str) -> "Result":
        """This result with the flow of one of several experiments."""
        return Result(_jvm.call(lambda: self._own.experiment(name)))

    def write(self, folder: "os.PathLike[str] | str") -> None:
        """Writes all that the command line does."""
        _jvm.call(lambda: self._own.write(_jvm.path(folder)))

    def to_meshio(self) -> Any:
        """The last mesh, with the velocity and the pressure at its points and the control on its cells."""
        import meshio

        return meshio.Mesh(
            self.points,
            [("triangle" if self._dimension == 2 else "tetra", self.cells)],
            point_data={"velocity": self.velocity(self.points), "pressure": self.pressure(self.points)},
            cell_data={"control": [self.control(self.points[self.cells].mean(axis=1))]},
        )

    def to_pandas(self) -> Any:
        """The history, with a row for each step."""
        import pandas

        return pandas.DataFrame(self.history).astype({"step": int}).set_index("step")

    def _repr_html_(self) -> str:
        page = html.escape(str(_jvm.call(self._own.reportHtml)))
        return f'<iframe sandbox="allow-scripts" style="width: 100%; height: 45em; border: 0" srcdoc="{page}"></iframe>'

    def __repr__(self) -> str:
        last = {name: column[-1] for name, column in self.history.items()}
        return f"<brinkopt.Result: step {last['step']:.0f}, {last['ndof']:.0f} unknowns, cost {last['cost']:.6g}>"

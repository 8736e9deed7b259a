package brinkopt.io.problem;

import brinkopt.io.gmsh.GmshReader;
import brinkopt.mesh.Box;
import brinkopt.mesh.BoxMesh;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.PlaneCut;
import brinkopt.mesh.Shape;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.Plane;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the mesh, and the sections through it. */
final class GeometryReader {
    private GeometryReader() {}

    /** The rows are those of the data, if the mesh is made from them. */
    static Mesh mesh(Document document, @Nullable TargetReader rows, Notes notes) {
        Setting file = document.get("mesh.file");
        Setting shape = document.get("mesh.shape");
        Setting cells = document.get("mesh.cells");
        if (file.isGiven() == shape.isGiven()) {
            throw file.error("give either this or mesh.shape");
        }
        if (file.isGiven()) {
            if (cells.isGiven()) {
                throw cells.error("goes with mesh.shape, not with mesh.file");
            }
            if (file.value() instanceof HeldMesh held) {
                file.inForce().accept(held.name());
                return file.reading(held::build);
            }
            Path path = document.path(file);
            return file.reading(() -> GmshReader.read(path, notes));
        }
        if (rows != null) {
            int given = cells.isGiven() ? (int) cells.whole(1, Integer.MAX_VALUE) : 0;
            if (shape.is("vessel")) {
                return shape.reading(() -> rows.vessel(given));
            }
            int[] bricks = rows.bricks(given);
            return shape.reading(() -> BoxMesh.of(rows.box(), bricks, rows.axes()));
        }
        Shape builtIn = shape.choice(Shape.class);
        int n = (int) cells.or(8).whole(1, Integer.MAX_VALUE);
        return cells.reading(() -> builtIn.mesh(n));
    }

    static List<Plane> sections(Document document, Mesh mesh) {
        int d = mesh.dimension();
        return document.names("section").stream()
                .map(name -> {
                    Setting point = document.get(List.of("section", name, "point"));
                    Setting normal = document.get(List.of("section", name, "normal"));
                    double[] at = point.numbers(d);
                    double[] across = normal.numbers(d);
                    double length = Arrays.stream(across).reduce(0, Math::hypot);
                    if (!(length > 0)) {
                        throw normal.error("is zero, and so has no direction");
                    }
                    Plane plane = new Plane(
                            name, at, Arrays.stream(across).map(x -> x / length).toArray());
                    if (PlaneCut.of(mesh, at, plane.normal()).stream()
                            .noneMatch(piece -> PlaneCut.measure(piece.corners().stream()
                                            .map(new Simplex(mesh).moveTo(piece.cell())::position)
                                            .toList())
                                    > 0)) {
                        throw point.error(Text.point(at) + " is not in the mesh, which lies from "
                                + Box.around(mesh).describe());
                    }
                    return plane;
                })
                .toList();
    }
}

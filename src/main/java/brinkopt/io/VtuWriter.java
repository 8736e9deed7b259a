package brinkopt.io;

import brinkopt.adapt.ErrorBars;
import brinkopt.adapt.Step;
import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Transfer;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Outline;
import brinkopt.mesh.Simplex;
import brinkopt.model.results.Solution;
import brinkopt.model.results.WallShear;
import brinkopt.model.statement.Design;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Text;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.function.IntUnaryOperator;

/** Writes a step as a VTK unstructured grid: quadratic cells for Taylor-Hood, linear ones without bubbles for MINI. */
public final class VtuWriter {
    private static final int LINE = 3;
    private static final int TRIANGLE = 5;
    private static final int TETRAHEDRON = 10;
    private static final int QUADRATIC_TRIANGLE = 22;
    private static final int QUADRATIC_TETRAHEDRON = 24;

    /** The nodes of a cell in the order that reverses its orientation: corners 1 and 2 change places. */
    private static final int[] MIRRORED_TRIANGLE = {0, 2, 1, 5, 4, 3};

    private static final int[] MIRRORED_TETRAHEDRON = {0, 2, 1, 3, 6, 5, 4, 7, 9, 8};

    private final VtuFile out;
    private final Solution solution;
    private final FlowSpace space;
    private final Mesh mesh;
    private final int d;
    private final boolean quadratic;
    private final int[] places;

    private VtuWriter(OutputStream out, Solution solution) {
        this.out = new VtuFile(out);
        this.solution = solution;
        space = solution.space();
        mesh = space.mesh();
        d = mesh.dimension();
        quadratic = space.element() == Element.TAYLOR_HOOD;
        places = Transfer.placeOfEachNode(space);
    }

    public static void write(Path file, Step step, ErrorBars bars) {
        OutputFiles.write(file, false, out -> new VtuWriter(out, step.solution()).write(step, bars));
    }

    /** The walls, with their shear stress. */
    public static void write(Path file, WallShear wall) {
        Outline surface = wall.surface();
        int d = surface.dimension();
        int points = wall.areas().length;
        OutputFiles.write(file, false, stream -> {
            VtuFile out = new VtuFile(stream);
            out.begin(points, surface.facetCount());
            out.line("<Points>");
            out.array("Float64", "points", 3, points, k -> k % 3 < d ? surface.coordinates()[k / 3 * d + k % 3] : 0);
            out.line("</Points>");
            out.cells(surface.facetCount(), d, d == 2 ? LINE : TRIANGLE, k -> surface.corners()[k]);
            out.line("<PointData Vectors=\"shear_stress\">");
            out.array("Float64", "shear_stress", 3, points, k -> k % 3 < d ? wall.stress()[k / 3 * d + k % 3] : 0);
            out.line("</PointData>");
            out.end();
        });
    }

    private void write(Step step, ErrorBars bars) throws IOException {
        Problem problem = step.study().problem();
        int points = quadratic ? space.nodeCount() : mesh.vertexCount();
        int cells = mesh.cellCount();
        out.begin(points, cells);
        out.line("<Points>");
        out.array("Float64", "points", 3, points, k -> k % 3 < d ? linear(k / 3, mesh.coordinates(), k % 3, d) : 0);
        out.line("</Points>");
        int perCell = quadratic ? space.nodesPerCell() : d + 1;
        Simplex simplex = new Simplex(mesh);
        int[] mirrored = d == 2 ? MIRRORED_TRIANGLE : MIRRORED_TETRAHEDRON;
        int type = d == 2
                ? (quadratic ? QUADRATIC_TRIANGLE : TRIANGLE)
                : (quadratic ? QUADRATIC_TETRAHEDRON : TETRAHEDRON);
        out.cells(cells, perCell, type, k -> {
            boolean kept = (k % perCell == 0 ? simplex.moveTo(k / perCell) : simplex).isPositivelyOriented();
            int i = kept ? k % perCell : mirrored[k % perCell];
            return quadratic ? space.node(k / perCell, i) : mesh.vertex(k / perCell, i);
        });

        out.line("<PointData Vectors=\"velocity\">");
        field("%s", solution, FlowSpace.STATE, points);
        field("adjoint_%s", solution, FlowSpace.ADJOINT, points);
        for (int k = 0;
                k < step.solutions().size() && !step.study().names().get(k).isEmpty();
                k++) {
            field("%s_" + step.study().names().get(k), step.solutions().get(k), FlowSpace.STATE, points);
        }
        out.line("</PointData>\n<CellData Scalars=\"control\">");
        out.array("Float64", "control", 1, cells, solution::meanControl);
        out.array(
                "Int32",
                "active_set",
                1,
                cells,
                cell -> solution.activeSet(cell, problem.control().bounds()));
        out.array("Float64", "indicator", 1, cells, cell -> step.indicators()[cell]);
        out.array("Float64", "permeability", 1, cells, cell -> problem.flow().viscosity() / solution.meanControl(cell));
        Design design = problem.control().design();
        if (design != null) {
            out.array("Float64", "fluid", 1, cells, cell -> design.fluid(solution.meanControl(cell)));
        }
        if (bars.logControl().length > 0) {
            out.array("Float64", "log_control_sd", 1, cells, cell -> bars.logControl()[cell]);
        }
        out.line("</CellData>");
        out.end();
    }

    /** The name has a place for the quantity. Each experiment numbers the nodes in its own way. */
    private void field(String name, Solution flow, int field, int points) throws IOException {
        double[] x = flow.flow();
        IntUnaryOperator own = point -> flow.space().cellNodes()[places[node(point)]];
        out.array(
                "Float64",
                Text.format(name, "velocity"),
                3,
                points,
                k -> k % 3 < d ? x[2 * (own.applyAsInt(k / 3) * d + k % 3) + field] : 0);
        out.array(
                "Float64",
                Text.format(name, "pressure"),
                1,
                points,
                k -> (1 - 2 * field) * linear(k, x, space.pressureIndex(0, field), 2));
    }

    private int node(int point) {
        return quadratic ? point : space.nodeAtVertex(point);
    }

    /** At a point, the P1 function whose value at a vertex is values[first + stride vertex]. */
    private double linear(int point, double[] values, int first, int stride) {
        int cell = places[node(point)] / space.nodesPerCell();
        int i = places[node(point)] % space.nodesPerCell();
        int a = i <= d ? i : Simplex.edges(d)[i - d - 1][0];
        int b = i <= d ? i : Simplex.edges(d)[i - d - 1][1];
        return 0.5 * (values[first + stride * mesh.vertex(cell, a)] + values[first + stride * mesh.vertex(cell, b)]);
    }
}

package brinkopt.model.results;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.Design;
import brinkopt.model.statement.Problem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The shape of a design.
 *
 * @param share of the domain that is fluid
 * @param grey the share of the domain that is neither fluid nor solid
 */
public record Channel(Contour contour, double share, double grey) {
    /** A cell is grey unless it is within this of being all fluid or all solid. */
    private static final double PURE = 0.05;

    /** In ν/h², the drag of a real wall. A flow enters it by a thirtieth of a cell. */
    private static final double TIGHT = 1e3;

    public static Channel of(Design design, Solution solution) {
        double[] fluid = Arrays.stream(solution.control()).map(design::fluid).toArray();
        FlowSpace space = solution.space();
        return new Channel(
                Contour.of(space, fluid),
                space.mean(fluid),
                space.mean(Arrays.stream(fluid)
                        .map(share -> share > PURE && share < 1 - PURE ? 1 : 0)
                        .toArray()));
    }

    /** The control that is open inside the outline and tight outside. Cells at a given inflow or outflow stay open. */
    public double[] cut(Problem problem, List<Solution> flows) {
        Mesh mesh = contour.mesh();
        int size = mesh.dimension() + 1;
        BitSet atPort = new BitSet();
        for (Solution flow : flows) {
            FlowSpace space = flow.space();
            for (int facet : space.facets().held()) {
                int[] nodes = space.nodesOnFacet(facet % size);
                if (Arrays.stream(nodes).anyMatch(i -> moves(flow, space.node(facet / size, i)))) {
                    Arrays.stream(nodes).filter(i -> i < size).forEach(i -> atPort.set(mesh.vertex(facet / size, i)));
                }
            }
        }
        Simplex simplex = new Simplex(mesh);
        Interval bounds = problem.control().bounds();
        return IntStream.range(0, mesh.cellCount())
                .mapToDouble(cell -> contour.at(cell).sum() > size * contour.level()
                                || IntStream.range(0, size).anyMatch(k -> atPort.get(mesh.vertex(cell, k)))
                        ? bounds.lower()
                        : Math.max(
                                bounds.upper(),
                                TIGHT
                                        * problem.flow().viscosity()
                                        / Math.pow(simplex.moveTo(cell).diameter(), 2)))
                .toArray();
    }

    private static boolean moves(Solution flow, int node) {
        int width = flow.space().width();
        return IntStream.range(0, width / 2).anyMatch(c -> flow.flow()[node * width + 2 * c] != 0);
    }
}

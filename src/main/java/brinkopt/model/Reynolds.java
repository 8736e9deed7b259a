package brinkopt.model;

import brinkopt.fem.CellFlow;
import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.fem.kernels.CellData;
import brinkopt.mesh.Box;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Re = ρ U L / ν, for the largest speed U and the shortest side L of the box around the domain.
 *
 * @param coarseShare of the domain, in cells that are too coarse for the speed in them
 * @param coarsest the centroid of the worst cell
 */
public record Reynolds(double speed, double length, double number, double coarseShare, List<Double> coarsest) {
    /**
     * From this cell Péclet number on, with the spacing of the nodes, a cell counts as too coarse. Galerkin's method
     * oscillates at a layer from one on, but a flow crosses few of its layers.
     */
    private static final double COARSE = 5;

    /**
     * Before a solve, the speeds are those of the target and the boundary. Where there is no target, the largest
     * counts.
     */
    public static Reynolds ofData(Problem problem, FlowSpace space) {
        double[] speeds = new double[space.mesh().cellCount()];
        Measured measured = problem.target().measured();
        double given = Math.max(
                new BoundaryValues(problem, space).largestSpeed(),
                measured != null && problem.target().comparesRows()
                        ? measured.rows().get().speed()
                        : 0);
        int d = space.dimension();
        Quadrature rule = space.basis().rule();
        space.cells().each(() -> {
            CellData data = new CellData(problem.fields(), space);
            return cell -> {
                double[][] rows = data.sample(cell);
                speeds[cell] = Math.sqrt(problem.target().components().stream()
                        .mapToDouble(c -> Math.pow(rule.mean(rows[CellData.target(d) + c]), 2))
                        .sum());
            };
        });
        Arrays.setAll(speeds, cell -> speeds[cell] > 0 ? speeds[cell] : given);
        return of(problem, space, speeds, given);
    }

    public static Reynolds of(Problem problem, Solution solution) {
        FlowSpace space = solution.space();
        int d = space.dimension();
        double[] middle =
                DoubleStream.generate(() -> 1.0 / (d + 1)).limit(d + 1L).toArray();
        double[] speeds = new double[space.mesh().cellCount()];
        space.cells().each(() -> {
            CellFlow flow = new CellFlow(space, Slice.of(solution.flow()));
            return cell -> {
                flow.moveTo(cell);
                speeds[cell] = Math.sqrt(IntStream.range(0, d)
                        .mapToDouble(c -> Math.pow(flow.velocityAt(middle, 2 * c), 2))
                        .sum());
            };
        });
        return of(problem, space, speeds, new BoundaryValues(problem, space).largestSpeed());
    }

    private static Reynolds of(Problem problem, FlowSpace space, double[] speeds, double given) {
        double ratio = problem.flow().density() / problem.flow().viscosity();
        int nodesPerEdge = space.element() == Element.MINI ? 1 : 2;
        Simplex simplex = new Simplex(space.mesh());
        double[] peclet = new double[speeds.length];
        Arrays.setAll(
                peclet, cell -> ratio * speeds[cell] * simplex.moveTo(cell).diameter() / (2 * nodesPerEdge));
        int worst = IntStream.range(0, peclet.length)
                .reduce((a, b) -> peclet[b] > peclet[a] ? b : a)
                .orElseThrow();
        double speed = Math.max(given, Kernels.PLAIN.largest(speeds, 0, speeds.length));
        double length = Box.around(space.mesh()).shortestSide();
        return new Reynolds(
                speed,
                length,
                ratio * speed * length,
                space.mean(
                        Arrays.stream(peclet).map(cell -> cell > COARSE ? 1 : 0).toArray()),
                Arrays.stream(simplex.moveTo(worst).centroid()).boxed().toList());
    }

    public String describe() {
        return Text.format("the Reynolds number is %.0f, for the speed %.3g and the length %.3g", number, speed, length)
                .replace(" is 0,", " is below one,");
    }

    public Optional<String> warning() {
        return coarseShare == 0
                ? Optional.empty()
                : Optional.of(Text.format(
                        "the cells in %.1f%% of the domain are too coarse for the Reynolds number,"
                                + " most of all near %s; the flow may oscillate there, so refine the mesh",
                        Math.max(0.1, 100 * coarseShare),
                        Text.point(coarsest.stream().mapToDouble(x -> x).toArray())));
    }
}

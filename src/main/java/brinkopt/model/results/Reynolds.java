package brinkopt.model.results;

import brinkopt.fem.CellFlow;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.fem.kernels.CellData;
import brinkopt.fem.kernels.StabilizationKernels;
import brinkopt.mesh.Box;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.BoundaryValues;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Re = ρ U L / ν, for the largest speed U and the shortest side L of the box around the domain.
 *
 * @param coarseShare of the domain, in cells that are too coarse for the speed in them
 * @param coarsest the centroid of the worst cell
 * @param stabilized whether the flow is stabilised in such cells
 */
public record Reynolds(
        double speed, double length, double number, double coarseShare, String coarsest, boolean stabilized) {
    /** Without stabilisation a cell gets a warning from this Péclet number on, with the spacing of the nodes. */
    private static final double COARSE = 5;

    /**
     * Before a solve, the speeds are those of the boundary, and of the target at the cells' middles. Where there is no
     * target, the largest counts.
     */
    public static Reynolds ofData(Problem problem, FlowSpace space) {
        Measured measured = problem.target().comparesRows() ? problem.target().measured() : null;
        double ofRows = measured == null ? 0 : measured.rows().speed();
        double given = Math.max(new BoundaryValues(problem, space).largestSpeed(), ofRows);
        Quadrature rule = Quadrature.of(space.dimension(), 0);
        int d = space.dimension();
        if (problem.exact() != null) {
            // The target that goes with an exact solution has the adjoint's terms, and is no flow.
            double[] exact = rule.sample(problem.exact().velocity(), space.mesh());
            return of(
                    problem,
                    space,
                    given,
                    () -> cell -> Math.sqrt(Kernels.PLAIN.dot(exact, cell * d, exact, cell * d, d)));
        }
        return of(problem, space, given, () -> {
            CellData data = new CellData(problem.fields(), space.mesh(), rule);
            return cell -> {
                double[][] rows = data.sample(cell);
                double speed = problem.target().components().stream()
                        .mapToDouble(c -> rows[CellData.target(d) + c][0])
                        .reduce(0, Math::hypot);
                return speed > 0 ? speed : given;
            };
        });
    }

    public static Reynolds of(Problem problem, Solution solution) {
        FlowSpace space = solution.space();
        double[] middle = Quadrature.of(space.dimension(), 0).point(0);
        return of(problem, space, new BoundaryValues(problem, space).largestSpeed(), () -> {
            CellFlow flow = new CellFlow(space, Slice.of(solution.flow()));
            return cell -> IntStream.range(0, space.dimension())
                    .mapToDouble(c -> flow.moveTo(cell).velocityAt(middle, 2 * c))
                    .reduce(0, Math::hypot);
        });
    }

    /** Each thread gets a function of its own for the speed in a cell. */
    private static Reynolds of(Problem problem, FlowSpace space, double given, Supplier<IntToDoubleFunction> inCell) {
        double[] speeds = new double[space.mesh().cellCount()];
        space.cells().each(() -> {
            IntToDoubleFunction speed = inCell.get();
            return cell -> speeds[cell] = speed.applyAsDouble(cell);
        });
        double ratio = problem.flow().density() / problem.flow().viscosity();
        int nodesPerEdge = space.element().stepsOnEdge();
        Simplex simplex = new Simplex(space.mesh());
        double[] peclet = new double[speeds.length];
        Arrays.setAll(peclet, k -> ratio * speeds[k] * simplex.moveTo(k).diameter() / (2 * nodesPerEdge));
        int worst = IntStream.range(0, peclet.length).reduce(0, (a, b) -> peclet[b] > peclet[a] ? b : a);
        double speed = Math.max(given, Kernels.PLAIN.largest(speeds, 0, speeds.length));
        Box box = Box.around(space.mesh());
        double length = (space.isAxisymmetric() ? box.mirrored() : box).shortestSide();
        boolean stabilized = space.discretization().stabilized();
        Arrays.setAll(peclet, k -> peclet[k] > (stabilized ? StabilizationKernels.RESOLVED : COARSE) ? 1 : 0);
        String place = Text.point(simplex.moveTo(worst).centroid());
        return new Reynolds(speed, length, ratio * speed * length, space.mean(peclet), place, stabilized);
    }

    public String describe() {
        String text = Text.format(
                "the Reynolds number is %.0f, for the speed %.3g and the length %.3g", number, speed, length);
        return text.replace(" is 0,", " is below one,")
                + (stabilized && coarseShare > 0 ? "; " + where() + ", so the flow is stabilised there" : "");
    }

    private String where() {
        String share = Text.format("%.1f%%", Math.max(0.1, 100 * coarseShare));
        return "the cells in " + share + " of the domain are too coarse for the Reynolds number, most of all near "
                + coarsest;
    }

    public Optional<String> warning() {
        String text = where() + "; the flow may oscillate there, so refine the mesh";
        return coarseShare == 0 || stabilized ? Optional.empty() : Optional.of(text);
    }
}

package brinkopt.report;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Outline;
import brinkopt.model.results.Channel;
import brinkopt.model.results.Contour;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Resolution;
import brinkopt.runtime.DisjointSets;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where the control makes a solid or a porous body. Each connected set of cells whose u exceeds the lower bound by the
 * least drag u* is cut at a level of its own: a tenth of its largest u, but between u* and 10 u*.
 *
 * @param levels those of all such sets
 * @param share of the domain, in cells above their level
 * @param hasPeak whether the outline meets the cell with the largest control
 */
record Bodies(Outline outline, double leastDrag, DoubleSummaryStatistics levels, double share, boolean hasPeak) {
    /**
     * Where the data set no u*, it is this times ν/L² for the shortest side L of the domain. A flow then enters the
     * body by √(ν/u*) = L/10.
     */
    private static final double LEAST_DRAG = 100;

    /** The halo around a solid has less than this share of the solid's drag. */
    private static final double HALO = 0.1;

    /** A level of this times u* is ν/h², at which a flow enters by one spacing of the data. More is solid anyway. */
    private static final double SOLID = 10;

    /** A design has its channel in their place. */
    static Bodies of(Problem problem, Solution solution, @Nullable Channel channel) {
        return channel == null
                ? of(problem, solution)
                : new Bodies(
                        channel.contour().outline(),
                        problem.control().bounds().upper() / 2,
                        new DoubleSummaryStatistics(),
                        1 - channel.share(),
                        true);
    }

    static Bodies of(Problem problem, Solution solution) {
        FlowSpace space = solution.space();
        // A smooth medium has no bodies.
        double least = problem.control().smoothness() == null ? leastDrag(problem) : Double.MAX_VALUE / SOLID / 2;
        double background = problem.backgroundDrag() - problem.flow().plateDrag();
        double[] control = IntStream.range(0, space.mesh().cellCount())
                .mapToDouble(cell -> solution.meanControl(cell) - background)
                .toArray();
        // The quadratic penalty leaves weak speckle around strong bodies, so there all cells are one set.
        boolean speckled = problem.control().penalty() == Problem.PenaltyKind.QUADRATIC && problem.hasTarget();
        int[] sets = speckled ? new int[control.length] : connectedSets(space.mesh(), control, least);
        double[] peaks = new double[control.length];
        for (int cell = 0; cell < control.length; cell++) {
            peaks[sets[cell]] = Math.max(peaks[sets[cell]], control[cell]);
        }
        Interval allowed = new Interval(least, SOLID * least);
        double[] levels = Arrays.stream(sets)
                .mapToDouble(set -> allowed.clamp(HALO * peaks[set]))
                .toArray();
        double[] inside = new double[control.length];
        Arrays.setAll(inside, cell -> control[cell] > levels[cell] ? 1 : 0);
        double share = space.mean(inside);
        Contour contour = Contour.of(space, inside);
        int peak = IntStream.range(0, control.length)
                .reduce((a, b) -> control[b] > control[a] ? b : a)
                .orElseThrow();
        return new Bodies(
                contour.outline(),
                least + background,
                IntStream.range(0, inside.length)
                        .filter(cell -> inside[cell] > 0)
                        .mapToDouble(cell -> levels[cell] + background)
                        .summaryStatistics(),
                share,
                contour.at(peak).anyMatch(value -> value > contour.level()));
    }

    private static double leastDrag(Problem problem) {
        Resolution resolution = problem.control().resolution();
        if (resolution != null) {
            return Math.max(
                    resolution.drag(), problem.backgroundDrag() - problem.flow().plateDrag());
        }
        double side = Box.around(problem.mesh()).shortestSide();
        return Math.max(LEAST_DRAG * problem.flow().viscosity() / (side * side), problem.backgroundDrag());
    }

    /** The number of each cell's set. */
    private static int[] connectedSets(Mesh mesh, double[] control, double least) {
        DisjointSets sets = new DisjointSets(control.length);
        for (int cell = 0; cell < control.length; cell++) {
            for (int k = 0; k <= mesh.dimension() && control[cell] > least; k++) {
                int other = mesh.neighbour(cell, k);
                if (other >= 0 && control[other] > least) {
                    sets.join(cell, other);
                }
            }
        }
        return sets.labels();
    }

    String describe() {
        if (levels.getCount() == 0) {
            return "No body is outlined: the control is nowhere above " + Text.number(leastDrag, 3) + ".";
        }
        String lowest = Text.number(levels.getMin(), 3);
        String highest = Text.number(levels.getMax(), 3);
        return "Bodies fill " + Text.number(100 * share, 2) + "% of the domain. They are where the control is above "
                + (lowest.equals(highest) ? lowest : "a level from " + lowest + " to " + highest + ", set by each body")
                + (hasPeak ? "." : ". The strongest has too few cells for an outline, so refine the mesh.");
    }
}

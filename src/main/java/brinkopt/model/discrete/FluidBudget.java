package brinkopt.model.discrete;

import brinkopt.error.InputException;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.statement.Design;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The bound ∫ φ = γ |Ω| on a {@link Design}'s fluid. For a force -s²/2 the best layout is φ = s/κ - q, cut to [0, 1],
 * where the price κ spends the budget. Without inertia s is the cell's root-mean-square speed.
 */
final class FluidBudget implements Penalty.Budget {
    /**
     * The cost is convex while c₀, which is about b q, is below the drag of the domain's walls. The first stage has so
     * many times that.
     */
    private static final double CONVEX = 2.5;

    /** Each next stage has at most so many times the q. A longer leap can part a joined channel again. */
    private static final double RISE = 8;

    /**
     * A cell in which more fluid would not help has this share of the largest s, so that it gets only what is left
     * over.
     */
    private static final double USELESS = 1e-12;

    private static final double SPENT = 1e-13;

    private final Stokes stokes;
    private final CellProblem cells;
    private final Design design;

    /** The volume of each cell that is free and this process's own. */
    private final double[] volumes;

    /** The fluid that those share, and their volume. */
    private final double fluid;

    private final double room;

    FluidBudget(Stokes stokes, Bounds bounds, Design design) {
        this(
                stokes,
                IntStream.range(0, bounds.space.size())
                        .mapToDouble(bounds::weight)
                        .toArray(),
                design,
                Double.NaN);
    }

    private FluidBudget(Stokes stokes, double[] volumes, Design design, double known) {
        this.stokes = stokes;
        this.volumes = volumes;
        this.design = design;
        cells = stokes.problem.cells();
        room = stokes.backend.team().sum(Arrays.stream(volumes).sum());
        fluid = Double.isNaN(known) ? freeFluid() : known;
    }

    private double freeFluid() {
        double measure = stokes.space.measure();
        double kept = measure
                * stokes.space.mean(byCell(cell -> cells.isControlled(cell) ? 0 : design.fluid(cells.priorAt(cell))));
        double free = design.share() * measure - kept;
        if (!(free > 0 && free < room)) {
            throw new InputException(
                    "design.fluid_share: with what control.prior keeps open and solid outside control.region, it"
                            + " must lie between "
                            + Text.number(kept / measure, 4) + " and " + Text.number((kept + room) / measure, 4)
                            + ", not at " + Text.number(design.share()));
        }
        return free;
    }

    private double[] byCell(IntToDoubleFunction value) {
        double[] values = new double[volumes.length];
        Arrays.setAll(values, value);
        return values;
    }

    private double[] control(IntToDoubleFunction share) {
        return byCell(cell -> cells.isControlled(cell) ? design.drag(share.applyAsDouble(cell)) : cells.priorAt(cell));
    }

    @Override
    public Derivatives at(Vector value, VectorPool.Lease memory) {
        return Derivatives.none(stokes.backend, value, memory);
    }

    @Override
    public List<Budget> stages() {
        double first =
                Math.min(CONVEX * stokes.matrices.wallDrag() / design.bounds().upper(), design.q() / RISE);
        int rises = (int) Math.ceil(Math.log(design.q() / first) / Math.log(RISE) - Math.ulp(1f));
        Stream<Budget> easier = IntStream.range(0, rises)
                .mapToObj(k -> new FluidBudget(
                        stokes, volumes, design.with(first * Math.pow(design.q() / first, (double) k / rises)), fluid));
        return Stream.concat(easier, Stream.of(this)).toList();
    }

    @Override
    public double[] even() {
        return control(cell -> fluid / room);
    }

    @Override
    public double[] between(double[] from, double[] to, double share) {
        return control(cell -> (1 - share) * design.fluid(from[cell]) + share * design.fluid(to[cell]));
    }

    @Override
    public Choice choose(double[] force) {
        double[] speeds = byCell(cell -> Math.sqrt(Math.max(0, -2 * force[cell])));
        double fastest = stokes.backend.team().largest(Kernels.PLAIN.largest(speeds, 0, speeds.length));
        Arrays.setAll(speeds, cell -> fastest > 0 ? Math.max(USELESS, speeds[cell] / fastest) : 1);
        double scale = inversePrice(speeds);
        double q = design.q();
        IntPredicate grey = cell -> cells.isControlled(cell)
                && speeds[cell] > USELESS
                && scale * speeds[cell] > q
                && scale * speeds[cell] < 1 + q;
        // With u + c₀ = C κ/s, du = (u + c₀) (df/s² + dκ/κ).
        double[] slopes = byCell(cell -> grey.test(cell) ? design.resistance() / (scale * speeds[cell]) : 0);
        double norm = fastest * Math.sqrt(design.resistance() * spending(speeds, scale)[1] / scale);
        return new Choice(
                control(cell -> Math.max(0, scale * speeds[cell] - q)),
                byCell(cell -> slopes[cell] > 0 ? slopes[cell] / Math.pow(fastest * speeds[cell], 2) : 0),
                byCell(cell -> slopes[cell] > 0 && norm > 0 ? slopes[cell] / norm : 0));
    }

    /** 1/κ, by Newton's method within a bracket. The fluid rises with it, piecewise linearly. */
    private double inversePrice(double[] speeds) {
        double low = design.q();
        double high = (1 + design.q()) / USELESS;
        double scale = 1 + design.q();
        while (high > low * (1 + SPENT)) {
            double[] spent = spending(speeds, scale);
            if (Math.abs(spent[0] - fluid) <= SPENT * room) {
                break;
            }
            low = spent[0] < fluid ? scale : low;
            high = spent[0] < fluid ? high : scale;
            double next = scale + (fluid - spent[0]) / spent[1];
            scale = next > low && next < high ? next : Math.sqrt(low * high);
        }
        return scale;
    }

    /** The fluid at a price, and its derivative by 1/κ. */
    private double[] spending(double[] speeds, double scale) {
        double[] sums = new double[2];
        for (int cell = 0; cell < speeds.length; cell++) {
            double share = scale * speeds[cell] - design.q();
            if (share > 0) {
                sums[0] += volumes[cell] * Math.min(1, share);
                sums[1] += share < 1 ? volumes[cell] * speeds[cell] : 0;
            }
        }
        stokes.backend.team().sum(sums);
        return sums;
    }
}

package brinkopt.fem.kernels;

import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.fem.Tabulation;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Stopwatch;
import brinkopt.sparse.Kernels;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One thread's part of the {@link CellMoments} on the host. Where a cell is so small that the formulas are polynomials
 * on it, a shorter rule than the space's gives the same integrals.
 */
final class CpuMoments implements IntConsumer {
    private record Rule(Tabulation basis, CellData data) {}

    /** The nanoseconds for the fields that a card would have uploaded, and for the rest. */
    private record Times(LongAdder uploading, LongAdder rest) {}

    private final FlowSpace space;
    private final CellMoments moments;
    private final double[] radii;
    private final Times times;
    private final Simplex simplex;
    private final double[] means;

    /** By their points in each direction, less one. They are made when a cell needs them. */
    private final @Nullable Rule[] rules;

    private CpuMoments(FlowSpace space, CellMoments moments, double[] radii, Times times) {
        this.space = space;
        this.moments = moments;
        this.radii = radii;
        this.times = times;
        simplex = new Simplex(space.mesh());
        means = new double[space.nodesPerCell()];
        rules = new Rule[space.discretization().quadratureDegree() / 2 + 1];
    }

    /** Returns its time, less the share of the fields that would be uploaded. */
    static double fill(FlowSpace space, CellMoments moments) {
        Stopwatch watch = Stopwatch.start();
        boolean pointwise = moments.prior() != null && !space.isFullyDiscrete();
        double[] radii = pointwise ? new double[0] : moments.fields().polynomialRadii(space.mesh());
        Times times = new Times(new LongAdder(), new LongAdder());
        try {
            space.cells().scatter(() -> new CpuMoments(space, moments, radii, times));
        } catch (InputException e) {
            // Cells come colour by colour. The message is to name the first that fails, as it does with a card.
            space.cells().each(() -> new CellData(moments.fields(), space)::sample);
            throw e;
        }
        long uploading = times.uploading.sum();
        return watch.seconds() * (1 - (double) uploading / Math.max(1, uploading + times.rest.sum()));
    }

    @Override
    public void accept(int cell) {
        int degree = degreeFor(cell);
        Rule rule = rules[degree / 2];
        if (rule == null) {
            Tabulation basis = Tabulation.of(space.element(), space.dimension(), degree);
            rule = new Rule(basis, new CellData(moments.fields(), space.mesh(), basis.rule()));
            rules[degree / 2] = rule;
        }
        if (!moments.fields().hasUploads()) {
            store(cell, rule.basis, rule.data.sample(cell));
            return;
        }
        long start = System.nanoTime();
        rule.data.sampleUploaded(cell);
        long middle = System.nanoTime();
        store(cell, rule.basis, rule.data.sampleRest(cell));
        times.uploading.add(middle - start);
        times.rest.add(System.nanoTime() - middle);
    }

    /** The least degree of a rule that integrates the data times a basis function, up to that of the space's. */
    private int degreeFor(int cell) {
        int d = space.dimension();
        int full = space.discretization().quadratureDegree();
        // No point of a simplex is further than this from its centroid.
        double radius = simplex.moveTo(cell).diameter() * d / (d + 1);
        for (int n = 0; n < radii.length; n++) {
            if (radius <= radii[n]) {
                return Math.min(full, n + space.element().degree(d));
            }
        }
        return full;
    }

    private void store(int cell, Tabulation basis, double[][] given) {
        for (int row = 0; row < 2 * space.dimension(); row++) {
            basis.moments(given[CellData.FORCE + row], means, 0);
            moments.addLoad(space, cell, row, means, 0);
        }
        moments.observed()[cell] = pointsInside(given[CellData.OBSERVED]);
        moments.controlled()[cell] = pointsInside(given[CellData.CONTROLLED]);
        Quadrature rule = basis.rule();
        double[] prior = moments.prior();
        if (prior != null && space.isFullyDiscrete()) {
            prior[cell] = rule.mean(given[CellData.PRIOR]);
        } else if (prior != null) {
            System.arraycopy(given[CellData.PRIOR], 0, prior, cell * rule.size(), rule.size());
        }
    }

    /** Counted among those of the space's rule. With a shorter one they are all or none. */
    private double pointsInside(double[] indicator) {
        int points = space.basis().rule().size();
        return indicator.length < points
                ? points * indicator[0]
                : Kernels.FASTEST.dot(indicator, 0, indicator, 0, points);
    }
}

package brinkopt.optimize;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.amg.Hierarchy;
import brinkopt.linalg.amg.Multigrid;
import brinkopt.model.discrete.Gaussian;
import brinkopt.model.discrete.Model;
import brinkopt.runtime.HostWork;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Gauss and Newton's Hessian of the whole cost, in the coordinates of a {@link Gaussian}: from functions to moments,
 * in halves of a sum of χ². It lives as long as its scope.
 */
final class Curvature implements Operator {
    private static final Multigrid.Cycle CYCLE = new Multigrid.Cycle(true, 2, 2);

    /** Each gains about a digit. */
    private static final int INVERSIONS = 8;

    final Gaussian prior;
    final ReducedHessian objectives;

    /** The prior's hint, on the device. */
    final List<Vector> weak;

    private final Backend scope;
    private final Model model;
    private final Matrix toCells;
    private final Matrix toMoments;
    private final Matrix middle;
    private final Matrix guide;
    private final Vector stretch;
    private final Vector onCells;
    private final Vector moments;
    private final Vector half;
    private final Preconditioner cycle;

    Curvature(Backend scope, KktSystem system, Gaussian prior, ReducedHessian objectives) {
        this.scope = scope;
        this.prior = prior;
        this.objectives = objectives;
        model = system.model;
        toCells = scope.matrix(prior.toCells(), 1);
        toMoments = scope.matrix(prior.toMoments(), 1);
        middle = scope.matrix(prior.middle(), 1);
        stretch = scope.vector(prior.stretch());
        weak = prior.weak().stream().map(scope::vector).toList();
        guide = scope.matrix(prior.guide(), 1);
        onCells = scope.vector(stretch.size());
        moments = vector();
        half = vector();
        HostWork host = system.effort()::setUp;
        Hierarchy levels = host.run(() -> Hierarchy.coarsen(prior.guide(), null, prior.halo()));
        Multigrid.Form form = new Multigrid.Form(1, Precision.DOUBLE, Multigrid.LOWEST, prior.halo(), prior.halo());
        cycle = new Multigrid(scope, levels, guide, null, form, host).cycle(CYCLE);
    }

    Vector vector() {
        return scope.vector(prior.size());
    }

    @Override
    public void apply(Vector change, Vector product) {
        toCells.apply(change, onCells);
        scope.scaleRows(1, stretch, onCells, onCells);
        objectives.ofObjectives(onCells, onCells);
        gradient(onCells, change, product);
    }

    /**
     * That of the objectives, from theirs by the control, plus that of the penalty at some coordinates if they are
     * given.
     */
    void gradient(Vector byControl, @Nullable Vector coordinates, Vector gradient) {
        scope.scaleRows(1 / model.stokes().unit(), stretch, byControl, onCells);
        toMoments.apply(onCells, gradient);
        prior.halo().dropGhosts(gradient);
        if (coordinates != null) {
            prior.precision().apply(coordinates, moments);
            scope.add(1, gradient, 1, moments, gradient);
        }
    }

    /** C W C for a cycle C on the guide. It stands for the inverse. */
    void precondition(Vector residual, Vector change) {
        scope.scale(1, residual, moments);
        cycle.apply(moments, half);
        middle.apply(half, moments);
        prior.halo().dropGhosts(moments);
        cycle.apply(moments, change);
    }

    /** The moments that the preconditioner turns into a function, by Richardson's iteration with B W⁻¹ B. */
    Vector moments(Vector function) {
        Vector inverse = scope.vector(
                Arrays.stream(prior.middle().diagonal()).map(entry -> 1 / entry).toArray());
        Vector sum = vector();
        Vector rest = vector();
        for (int k = 0; k < INVERSIONS; k++) {
            precondition(sum, rest);
            scope.add(1, function, -1, rest, rest);
            guide.apply(rest, half);
            scope.scaleRows(1, inverse, half, half);
            prior.halo().update(half);
            scope.multiply(guide, 1, half, sum, sum);
            prior.halo().dropGhosts(sum);
        }
        return sum;
    }

    /** Random coordinates whose covariance is that. */
    void sample(RandomGenerator random, Vector sample) {
        moments.upload(prior.noise().apply(random));
        cycle.apply(moments, sample);
    }
}

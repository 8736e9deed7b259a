package brinkopt.optimize;

import static java.util.Objects.requireNonNull;

import brinkopt.error.ConvergenceException;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.krylov.ConjugateGradients;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Penalty;
import brinkopt.sparse.Kernels;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gauss and Newton's method on the field behind a control, with flows that always solve their equations. Conjugate
 * gradients give the step, and a search its length. Between the steps the penalty learns its own numbers. Costs are
 * halves of a sum of χ², so a gain of one half is that of a step by one standard deviation.
 */
final class LatentDescent implements Newton.Course, Newton.Rule {
    /** Of the flows' equations on the way. Their errors enter the merit with their squares. */
    private static final double FLOWS = 1e-5;

    /**
     * Of the solve in each product with the Hessian. Conjugate gradients keep their directions, and so bear the error.
     */
    private static final double PRODUCTS = 1e-3;

    /** They end when an iteration adds less than this share of the mean gain of all. */
    private static final double TRUNCATION = 0.15;

    private static final int MOST_PRODUCTS = 40;

    /** A weak direction is only roughly known, and takes about so many iterations to mend. */
    private static final int RELAXING = 3;

    /** In Darcy's limit the flow goes with exp(-s), so the model says little beyond a change of s by this. */
    private static final double LONGEST = 1.5;

    /** The descent ends when a step gains less than this, for each wave that the data decide. */
    private static final double SETTLED = 2e-4;

    /**
     * The penalty learns once a step gains less than this for each, and until its precision changes by less than a
     * share.
     */
    private static final double NEAR = 3;

    private static final double LEARNT = 0.04;

    private static final int MOST_LESSONS = 30;

    /** A step must gain this share of what it promises. It is halved so many times at most. */
    private static final double SUFFICIENT = 0.05;

    private static final int HALVINGS = 8;

    private final KktSystem system;
    private final Model model;
    private final Backend backend;
    private final Vector field;
    private final Vector step;
    private Penalty.Latent penalty;
    private Residual point;
    private @Nullable Residual trial;

    /** Twice what the step would gain, if the cost were its model. */
    private double decrement = Double.POSITIVE_INFINITY;

    private double length;
    private int lessons;
    private boolean ended;

    private LatentDescent(KktSystem system, Penalty.Latent penalty, @Nullable Guess guess) {
        this.system = system;
        this.penalty = penalty;
        model = system.model;
        backend = model.backend();
        field = backend.vector(penalty.field(guess == null ? null : guess.cellControl()));
        model.space().halos().vertices().update(field);
        step = backend.vector(field.size());
        VectorPool.Lease memory = model.lease();
        Vector flow = model.firstFlow(guess == null ? null : guess.flow(), memory);
        point = DensityPath.flows(
                system, model.iterate(flow, memory.copyOf(penalty.control(field.read())), 1, memory), FLOWS);
    }

    static Optimizer.Optimum solve(KktSystem system, Penalty.Latent penalty, @Nullable Guess guess) {
        LatentDescent descent = new LatentDescent(system, penalty, guess);
        Newton.follow(system, descent);
        Optimizer.Field found = new Optimizer.Field(
                descent.penalty.smoothness(), system.model.stokes().unit() * descent.penaltyAfter(0));
        return new Optimizer.Optimum(FlowStep.refine(system, descent.point.at(), 0, null), true, found);
    }

    @Override
    public Newton.@Nullable Rule next() {
        if (ended) {
            return null;
        }
        Penalty.Lesson lesson = system.effort().setUp(() -> penalty.learn(field, model.at(point.at())));
        double waves = 1 + lesson.informed();
        boolean learnt = lesson.change() < LEARNT || lessons == MOST_LESSONS;
        if (!learnt && decrement < NEAR * waves) {
            penalty = lesson.penalty();
            lessons++;
        }
        findStep(decrement < NEAR * waves);
        ended = learnt && decrement < 2 * SETTLED * waves;
        return this;
    }

    /** Weak directions wait until the step is near, since they would lead a poor fit far astray. */
    private void findStep(boolean near) {
        try (Backend scope = backend.scope();
                VectorPool.Lease memory = model.lease()) {
            Lagrangian at = model.at(point.at());
            Curvature hessian = new Curvature(
                    scope,
                    system,
                    system.effort().setUp(() -> penalty.near(scope, at)),
                    ReducedHessian.gaussNewton(system, point, PRODUCTS, memory));
            Vector residual = hessian.vector();
            hessian.gradient(at.gradient(model.control(), memory), field, residual);
            scope.scale(-1, residual, residual);
            decrement = new ConjugateGradients(scope, hessian, hessian::precondition)
                    .minimize(
                            residual,
                            step,
                            near ? hessian.weak : List.of(),
                            TRUNCATION,
                            2 + (near ? RELAXING * hessian.weak.size() : 0),
                            MOST_PRODUCTS);
        }
        double[] change = step.read();
        length = Math.min(1, LONGEST / backend.team().largest(Kernels.PLAIN.largest(change, 0, change.length)));
    }

    @Override
    public Residual point() {
        return point;
    }

    @Override
    public Regime regime() {
        return Regime.GAUSS_NEWTON;
    }

    private Vector fieldAfter(double share, VectorPool.Lease memory) {
        Vector moved = memory.vector(field.size());
        backend.add(1, field, share, step, moved);
        return moved;
    }

    private double penaltyAfter(double share) {
        try (Backend scope = backend.scope();
                VectorPool.Lease memory = model.lease()) {
            Vector moved = fieldAfter(share, memory);
            Vector moments = memory.vector(field.size());
            penalty.precision(scope).apply(moved, moments);
            return backend.dot(moments, null, moved) / 2;
        }
    }

    /** The present flows, beside the control after the step. */
    private Iterate moved() {
        VectorPool.Lease memory = model.lease();
        return model.iterate(
                memory.copyOf(point.at().flow()),
                memory.copyOf(penalty.control(fieldAfter(length, memory).read())),
                1,
                memory);
    }

    /** The flows' step for the new control. */
    @Override
    public Newton.Request request(VectorPool.Lease memory) {
        trial = system.residual(moved());
        return new Newton.Request(
                trial, Jacobian.gaussNewton(model, trial.at(), memory), Math.min(PRODUCTS, FLOWS / trial.error()));
    }

    @Override
    public void take(Direction direction) {
        double before = Cost.of(model, point).value() / model.stokes().unit() + penaltyAfter(0);
        try (Residual first = requireNonNull(trial)) {
            for (int tries = 0; tries <= HALVINGS; tries++, length /= 2) {
                Residual next = solved(
                        tries == 0 && system.accepts(direction)
                                ? model.after(
                                        first.at(), direction.flow(), first.at().control())
                                : moved());
                if (next != null
                        && (ended
                                || before
                                                - Cost.of(model, next).value()
                                                        / model.stokes().unit()
                                                - penaltyAfter(length)
                                        > SUFFICIENT * length * decrement)) {
                    point.close();
                    point = next;
                    backend.add(1, field, length, step, field);
                    return;
                }
                if (next != null) {
                    next.close();
                }
            }
        }
        // Within one standard deviation of the minimum, the flows' own errors can hide the rest.
        if (decrement > 1) {
            throw system.breakdown("the control's step", "no share of it lowered the cost");
        }
        ended = true;
    }

    /** With inertia a control may have no flow near the last one. */
    private @Nullable Residual solved(Iterate start) {
        try {
            return DensityPath.flows(system, start, FLOWS);
        } catch (ConvergenceException e) {
            if (model.isLinear()) {
                throw e;
            }
            return null;
        }
    }
}

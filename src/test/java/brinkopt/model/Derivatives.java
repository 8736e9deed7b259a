package brinkopt.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import brinkopt.Models;
import brinkopt.Problems;
import brinkopt.fem.Coupling;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Experiment;
import brinkopt.model.discrete.Gaussian;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Linearization;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Objective;
import brinkopt.model.discrete.Parameter;
import brinkopt.model.discrete.Penalty;
import brinkopt.model.discrete.Stokes;
import brinkopt.model.discrete.Term;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Checks the derivatives of any term, objective or penalty against central differences. */
public final class Derivatives {
    /** Relative to the directions, whose entries are up to one. */
    private static final double STEP = 1e-5;

    private static final double TOLERANCE = 1e-6;

    private Derivatives() {}

    /** The one check: a function's difference quotient along t against its stated derivative at zero. */
    static void assertDerivative(String what, DoubleFunction<double[]> function, double[] stated) {
        double[] ahead = function.apply(STEP);
        double[] behind = function.apply(-STEP);
        double[] quotient = new double[ahead.length];
        Arrays.setAll(quotient, k -> (ahead[k] - behind[k]) / (2 * STEP));
        double rounding = 1e-14 / STEP * Problems.largest(ahead);
        assertArrayEquals(quotient, stated, TOLERANCE * Problems.largest(quotient) + rounding, what);
    }

    /** Every part of a model, at a random iterate. Returns the names of their classes. */
    public static Set<String> assertAllAgree(Model model) {
        Set<String> checked = new TreeSet<>();
        for (Experiment experiment : model.experiments()) {
            for (Term term : experiment.terms()) {
                if (assertAgree(model, experiment, term::at, null)) {
                    checked.add(term.getClass().getSimpleName());
                }
            }
            for (Objective part : experiment.objectives()) {
                if (assertAgree(model, experiment, part::at, part)) {
                    checked.add(part.getClass().getSimpleName());
                }
            }
        }
        for (Parameter block : Stream.concat(Stream.of(model.control()), model.followers().stream())
                .toList()) {
            assertAgree(model, block);
            Class<?> type = block.penalty().getClass();
            checked.add((type.isAnonymousClass() ? type.getSuperclass() : type).getSimpleName());
        }
        return checked;
    }

    /**
     * A part's summand L of the Lagrangian is its value, or minus the adjoint times its residual. The residual must be
     * the gradient of L by the flow, the forces that by the blocks, and the products the derivatives of both. Returns
     * whether the part is in force.
     */
    public static boolean assertAgree(
            Model model, Experiment experiment, Function<Iterate, Linearization> part, Objective objective) {
        Probe probe = new Probe(model, experiment.stokes(), part, objective);
        Linearization at = probe.at(null, 0);
        if (at == Linearization.NONE) {
            return false;
        }
        double[] residual = probe.residual(at, probe.flow);
        double slope = IntStream.range(0, residual.length)
                .mapToDouble(k -> residual[k] * probe.step[k ^ 1])
                .sum();
        assertNotEquals(0, slope);
        assertDerivative("gradient by the flow", t -> probe.lagrangian(null, t), new double[] {slope});
        assertDerivative(
                "Hessian by the flow", t -> probe.residual(probe.at(null, t), probe.flow(t)), probe.derivative(at));
        at.dependences().forEach((block, dependence) -> {
            Vector change = probe.backend.vector(probe.changes.get(block));
            Vector force = probe.backend.vector(change.size());
            dependence.force(force);
            assertDerivative("force", t -> probe.lagrangian(block, t), new double[] {
                -block.space().dot(change, force)
            });
            dependence.forceChange(probe.backend.vector(probe.step), force);
            assertDerivative(
                    "change of the force",
                    t -> {
                        Vector moved = probe.backend.vector(change.size());
                        probe.at(null, t).dependences().get(block).force(moved);
                        return moved.toArray();
                    },
                    force.toArray());
            Vector rows = probe.backend.vector(residual.length);
            dependence.subtract(change, rows);
            assertDerivative(
                    "product by a block", t -> probe.residual(probe.at(block, t), probe.flow), probe.free(rows));
            // W is the product by the block, after the sensitivity, after the change of the force.
            probe.backend.scaleRows(-1, change, force, force);
            probe.backend.zero(rows);
            dependence.subtract(force, rows);
            Problems.assertClose(probe.free(rows), probe.product(dependence.coupling(change)), 1e-12);
        });
        if (objective == null) {
            probe.assertStateAlone(at);
        }
        return true;
    }

    /** One that ties cells together has a model for its own curvature, so only its other entries are derivatives. */
    private static void assertAgree(Model model, Parameter block) {
        Backend backend = model.backend();
        VectorPool.Lease memory = model.lease();
        if (block.penalty() instanceof Penalty.Latent latent) {
            assertAgree(model, latent);
            return;
        }
        if (block.penalty() instanceof Penalty.Budget budget) {
            assertAgree(block, budget, backend);
            return;
        }
        double[] u = new Random(1).doubles(block.space().size(), 1, 40).toArray();
        double[] v = change(model, block, new Random(2));
        DoubleFunction<Penalty.Derivatives> at = t -> block.penalty().at(backend.vector(plus(u, t, v)), memory);
        double slope = block.space().dot(at.apply(0).gradient(), backend.vector(v));
        assertDerivative("gradient of a penalty", t -> new double[] {at.apply(t).value()}, new double[] {slope});
        if (!(block.penalty() instanceof Penalty.Tying tying)) {
            double[] curvature = at.apply(0).curvature().toArray();
            Arrays.setAll(curvature, k -> curvature[k] * v[k]);
            assertDerivative("Hessian of a penalty", t -> at.apply(t).gradient().toArray(), curvature);
            return;
        }
        // At a fixed point the dual variables reach their exact values. With small jumps none is at its limit.
        Arrays.setAll(u, k -> 20 + u[k] / 20);
        Arrays.setAll(v, k -> k % 3 == 0 ? v[k] : 0);
        Vector duals = tying.duals();
        tying.advance(backend.vector(u), backend.vector(u), duals);
        Penalty.Hessian hessian = tying.hessian(
                backend, backend.vector(u), duals, memory.copyOf(block.space().ones()));
        double[] stretch = hessian.stretch().toArray();
        double[] weighted = hessian.weightedStretch().toArray();
        double[] product = hessian.entries()
                .times(IntStream.range(0, u.length)
                        .mapToDouble(k -> v[k] == 0 ? 0 : v[k] / stretch[k])
                        .toArray());
        int[] others = IntStream.range(0, u.length)
                .filter(k -> v[k] == 0 && weighted[k] > 0)
                .toArray();
        assertNotEquals(
                0,
                Problems.largest(
                        Arrays.stream(others).mapToDouble(k -> product[k]).toArray()));
        assertDerivative(
                "Hessian between cells",
                t -> {
                    double[] gradient = at.apply(t).gradient().toArray();
                    return Arrays.stream(others)
                            .mapToDouble(k -> gradient[k] * weighted[k])
                            .toArray();
                },
                Arrays.stream(others).mapToDouble(k -> product[k]).toArray());
    }

    /** Its control must answer the force as its choice says. */
    private static void assertAgree(Parameter block, Penalty.Budget budget, Backend backend) {
        Random random = new Random(1);
        double[] force = random.doubles(block.space().size(), -1, -0.01).toArray();
        double[] v = Problems.random(random, force.length);
        Penalty.Choice choice = budget.choose(force);
        double spent = block.space().dot(backend.vector(choice.balance()), backend.vector(v));
        assertNotEquals(0, spent);
        assertDerivative(
                "answer of a budget",
                t -> budget.choose(plus(force, t, v)).control(),
                IntStream.range(0, v.length)
                        .mapToDouble(k -> choice.sensitivity()[k] * v[k] - spent * choice.balance()[k])
                        .toArray());
    }

    /** Its control must change as its Gaussian says, and its precision be symmetric, since that is its Hessian. */
    private static void assertAgree(Model model, Penalty.Latent latent) {
        Backend backend = model.backend();
        Random random = new Random(1);
        double[] s = Problems.random(random, model.space().mesh().vertexCount());
        double[] v = Problems.random(random, s.length);
        Gaussian near = latent.near(
                backend,
                model.at(Models.iterate(
                        model, Problems.random(random, model.fields().size()), latent.control(s))));
        double[] change = near.toCells().times(v);
        Arrays.setAll(change, cell -> change[cell] * near.stretch()[cell]);
        assertDerivative("control of a field", t -> latent.control(plus(s, t, v)), change);
        Vector moments = backend.vector(s.length);
        near.precision().apply(backend.vector(s), moments);
        double slope = backend.dot(moments, null, backend.vector(v));
        assertDerivative(
                "gradient of a field's penalty",
                t -> {
                    Vector moved = backend.vector(plus(s, t, v));
                    near.precision().apply(moved, moments);
                    return new double[] {backend.dot(moments, null, moved) / 2};
                },
                new double[] {slope});
    }

    /** Random, and zero where the block cannot change. */
    private static double[] change(Model model, Parameter block, Random random) {
        double[] change = Problems.random(random, block.space().size());
        int d = model.space().dimension();
        Arrays.setAll(
                change,
                k -> (block.bounds() == null
                                ? model.space().isFixed(k / d)
                                : block.bounds().weight(k) == 0)
                        ? 0
                        : change[k]);
        return change;
    }

    private static double[] plus(double[] x, double t, double[] v) {
        return IntStream.range(0, x.length).mapToDouble(k -> x[k] + t * v[k]).toArray();
    }

    /** A part along a line of flows, or of one block's values. The flows are zero at the fixed nodes. */
    private static final class Probe {
        final Backend backend;
        final double[] flow;
        final double[] step;
        final Map<Parameter, double[]> changes = new HashMap<>();
        private final Map<Parameter, double[]> values = new LinkedHashMap<>();
        private final Stokes stokes;
        private final Function<Iterate, Linearization> part;
        private final Objective objective;

        Probe(Model model, Stokes stokes, Function<Iterate, Linearization> part, Objective objective) {
            this.stokes = stokes;
            this.part = part;
            this.objective = objective;
            backend = stokes.backend;
            Random random = new Random(3);
            flow = free(backend.vector(Problems.random(random, stokes.space.size())));
            step = free(backend.vector(Problems.random(random, stokes.space.size())));
            Stream.concat(Stream.of(model.control()), model.followers().stream())
                    .forEach(block -> {
                        values.put(
                                block,
                                random.doubles(block.space().size(), 1, 3).toArray());
                        changes.put(block, change(model, block, random));
                    });
        }

        double[] free(Vector rows) {
            stokes.dropFixed(rows);
            return rows.toArray();
        }

        double[] flow(double t) {
            return plus(flow, t, step);
        }

        Linearization at(Parameter moved, double t) {
            Map<Parameter, Vector> parameters = new LinkedHashMap<>();
            values.forEach((block, u) ->
                    parameters.put(block, backend.vector(plus(u, block.equals(moved) ? t : 0, changes.get(block)))));
            return part.apply(
                    new Iterate(backend.vector(flow(moved == null ? t : 0)), parameters, 1, stokes.pool.lease()));
        }

        double[] residual(Linearization at, double[] x) {
            Vector rows = scalarPart(at, x);
            at.addResidual(rows);
            return free(rows);
        }

        private Vector scalarPart(Linearization at, double[] x) {
            Matrix scalar = stokes.stiffness.withValues(
                    new double[stokes.stiffness.values().size()]);
            at.addScalarMatrix(scalar.values());
            Vector rows = backend.vector(x.length);
            backend.multiply(scalar, -1, stokes.velocities(backend.vector(x)), null, stokes.velocities(rows));
            return rows;
        }

        double[] lagrangian(Parameter moved, double t) {
            double[] x = flow(moved == null ? t : 0);
            double[] residual = residual(at(moved, t), x);
            return new double[] {
                at(moved, t).value()
                        + IntStream.range(0, x.length / 2)
                                .mapToDouble(k -> x[2 * k + 1] * residual[2 * k])
                                .sum()
            };
        }

        /** That of the residual along the step, from the matrices that the Newton matrix takes. */
        double[] derivative(Linearization at) {
            Vector rows = scalarPart(at, step);
            Layout fields = stokes.space.layout().byVelocity();
            Optional.ofNullable(objective).flatMap(Objective::scalarHessian).ifPresent(mass -> {
                Vector moments = backend.vector(stokes.space.velocitySize());
                mass.apply(stokes.velocities(backend.vector(step)), moments);
                backend.addBlock(1, fields.block(FlowSpace.STATE), moments, 1, fields.block(FlowSpace.ADJOINT), rows);
            });
            at.couplings(stokes.space.layout())
                    .forEach(coupling -> backend.add(1, rows, -1, backend.vector(product(coupling)), rows));
            return free(rows);
        }

        /** A term's couplings for the state alone must be the state's block of those for both fields. */
        void assertStateAlone(Linearization at) {
            double[] state = IntStream.range(0, step.length / 2)
                    .mapToDouble(k -> step[2 * k])
                    .toArray();
            List<Coupling> both = at.couplings(stokes.space.layout());
            List<Coupling> alone = at.couplings(stokes.space.layout().stateAlone());
            for (int k = 0; k < both.size(); k++) {
                double[] whole = product(both.get(k));
                Problems.assertClose(
                        IntStream.range(0, state.length)
                                .mapToDouble(i -> whole[2 * i])
                                .toArray(),
                        product(alone.get(k), state),
                        1e-12);
            }
        }

        /** With the step. It must leave the fixed nodes alone. */
        double[] product(Coupling coupling) {
            double[] product = product(coupling, step);
            assertArrayEquals(product, free(backend.vector(product.clone())), 0.0);
            return product;
        }

        /** It must be that of the entries where those are exact. */
        double[] product(Coupling coupling, double[] step) {
            Vector rows = backend.vector(step.length);
            coupling.product().accept(backend.vector(step), rows);
            double[] product = rows.toArray();

            if (coupling.exact()) {
                Coupling.Factors factors = coupling.factors().get();
                double[] entries = factors.left()
                        .times(factors.right() == null ? step : factors.right().times(step));
                Problems.assertClose(product, Arrays.copyOf(entries, step.length), 1e-12);
            }
            return product;
        }
    }
}

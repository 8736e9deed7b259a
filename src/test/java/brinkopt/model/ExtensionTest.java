package brinkopt.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Models;
import brinkopt.Problems;
import brinkopt.adapt.CellResiduals;
import brinkopt.adapt.Column;
import brinkopt.adapt.Estimator;
import brinkopt.adapt.MeshSolve;
import brinkopt.adapt.Step;
import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.discrete.Experiment;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Linearization;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Objective;
import brinkopt.model.discrete.Parameter;
import brinkopt.model.discrete.Penalty;
import brinkopt.model.discrete.Term;
import brinkopt.model.results.Solution;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.Optimizer;
import brinkopt.optimize.Residual;
import brinkopt.optimize.SolverSettings;
import brinkopt.optimize.linear.Method;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A new term, objective, penalty or experiment needs no change outside its own class. */
class ExtensionTest {
    private static Model model(String overrides) {
        return Models.onCpu(Problems.parse(Problems.CHANNEL, overrides));
    }

    @ParameterizedTest
    @EnumSource(names = {"GMRES", "DIRECT"})
    void pressuresOfTwoExperimentsGiveAKnownControlBetterThanOne(Method method) {
        TwoExperiments both = new TwoExperiments(new CpuBackend(), 2, "");
        Derivatives.assertAllAgree(both.model);
        double ofTwo = both.error(method);
        double ofOne = new TwoExperiments(new CpuBackend(), 1, "").error(method);

        assertTrue(ofTwo < 0.01 && ofTwo < ofOne / 2, ofTwo + " and " + ofOne);
    }

    /** Newton's method also needs the right derivatives, or it would take more steps. */
    private static void assertRestates(String overrides, Model model, Method method) {
        Derivatives.assertAllAgree(model);
        Step expected = Problems.last(Problems.parse(Problems.CHANNEL, overrides));
        KktSystem system = new KktSystem(model, SolverSettings.DEFAULT.with(method));
        Residual found = Optimizer.solve(system, null).residual();
        double[] flow = found.at().flow().read();
        for (int k = 0; k < flow.length; k += 2) {
            assertEquals(expected.solution().flow()[k], flow[k], 1e-7);
        }
        assertTrue(system.effort().newtonSteps() <= expected.figures().get(Column.NEWTON_ITERATIONS) + 1);
        Integrals integrals = CellResiduals.of(system, model.at(found.at()), found, 0);
        MeshSolve solve = new MeshSolve(
                model,
                system,
                found,
                List.of(new Solution(model.space(), flow, found.at().control().read(), false)),
                null,
                0);
        assertEquals(
                1,
                Estimator.STANDARD.estimate(solve, List.of(integrals)).state()
                        / expected.figures().get(Column.ESTIMATOR_STATE),
                0.01);
    }

    private static Model with(Model model, List<Term> terms, List<Objective> objectives) {
        Experiment given = model.experiments().get(0);
        return new Model(
                model.control(),
                List.of(new Experiment(
                        given.stokes(),
                        Stream.concat(given.terms().stream(), terms.stream()).toList(),
                        Stream.concat(given.objectives().stream(), objectives.stream())
                                .toList(),
                        List.of())));
    }

    /** c y, for a constant c. It says nothing of the estimators, and they have it all the same. */
    private record BackgroundDrag(Model model, double c) implements Term {
        @Override
        public Linearization at(Iterate iterate) {
            return new Linearization() {
                @Override
                public void addScalarMatrix(Vector values) {
                    Vector constant = iterate.memory().vector(iterate.control().size());
                    model.backend().scale(c, model.control().space().ones(), constant);
                    model.stokes().setUp.addMass(constant, values);
                }
            };
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"GMRES", "DIRECT"})
    void aTerm(Method method) {
        Model model = model("");
        assertRestates(
                "control.prior=7 control.lower=7 control.upper=11",
                with(model, List.of(new BackgroundDrag(model, 7)), List.of()),
                method);
    }

    @ParameterizedTest
    @EnumSource(names = {"GMRES", "DIRECT"})
    void twoObjectivesAddUp(Method method) {
        Model model = model("control.alpha=2e-4");
        assertRestates("", with(model, List.of(), model.experiments().get(0).objectives()), method);
    }

    /** R(u) + β ∫ u, which favours a control that is zero in places. */
    private record Sparse(Backend backend, Parameter plain, double beta) implements Penalty.Pointwise {
        @Override
        public Derivatives at(Vector u, VectorPool.Lease memory) {
            Derivatives rest = plain.penalty().at(u, memory);
            backend.add(1, rest.gradient(), beta, plain.space().ones(), rest.gradient());
            return new Derivatives(
                    rest.value() + beta * plain.space().dot(u, plain.space().ones()),
                    rest.gradient(),
                    rest.curvature());
        }

        @Override
        public void minimize(Vector force, Vector value, Vector sensitivity) {
            backend.add(1, force, -beta, plain.space().ones(), value);
            ((Pointwise) plain.penalty()).minimize(value, value, sensitivity);
        }
    }

    @Test
    void aPenalty() {
        Model model = model("");
        Parameter plain = model.control();
        Parameter control =
                new Parameter(plain.space(), plain.mapping(), plain.bounds(), new Sparse(model.backend(), plain, 2e-4));
        assertRestates(
                "control.prior=-2", new Model(control, List.of(Experiment.of(model.stokes(), control))), Method.GMRES);
    }
}

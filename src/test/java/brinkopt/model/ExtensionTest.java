package brinkopt.model;

import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.adapt.Column;
import brinkopt.adapt.Step;
import brinkopt.fem.Coupling;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.optimize.Iterate;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.Optimizer;
import brinkopt.optimize.SolverSettings;
import brinkopt.optimize.linear.Method;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A new term, misfit or penalty is one class. Each here restates a problem that the problem file can also give. */
class ExtensionTest {
    private static Model model(String overrides) {
        return Model.on(new CpuBackend(), Problems.assemble(Problems.parse(Problems.CHANNEL, overrides)));
    }

    /** Newton's method also needs the right derivatives, or it would take more steps. */
    private static void assertRestates(String overrides, Model model, Method method) {
        Step expected = Problems.last(Problems.parse(Problems.CHANNEL, overrides));
        KktSystem system = new KktSystem(model, SolverSettings.DEFAULT.with(method));
        Iterate found = Optimizer.solve(system, null).residual().at();
        Problems.assertClose(expected.solution().flow(), found.flow().read(), 1e-7);
        assertTrue(system.effort().newtonSteps() <= expected.figures().get(Column.NEWTON_ITERATIONS));
    }

    /** c y, for a constant c. */
    private record BackgroundDrag(Model model, double c) implements Term {
        private Vector constant() {
            Vector constant = model.backend().vector(model.controls().size());
            model.backend().scale(c, model.controls().ones(), constant);
            return constant;
        }

        @Override
        public void subtract(Vector flow, Vector control, Vector residual) {
            model.drag().subtract(flow, constant(), residual);
        }

        @Override
        public void addScalarMatrix(Vector flow, Vector control, Vector values) {
            model.drag().addScalarMatrix(flow, constant(), values);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"GMRES", "DIRECT"})
    void aTerm(Method method) {
        Model model = model("");
        StateEquation equation =
                new StateEquation(model.equation().stokes(), model.drag(), List.of(new BackgroundDrag(model, 7)));
        assertRestates(
                "control.prior=7 control.lower=7 control.upper=11",
                model.with(new Model.Parts(equation, model.misfit(), model.penalty(), model.bounds())),
                method);
    }

    /** Twice a misfit. Half of its Hessian goes the way of one that is no scalar matrix. */
    private record Doubled(Misfit once, FlowSpace space) implements Misfit {
        @Override
        public double value(Vector flow) {
            return 2 * once.value(flow);
        }

        @Override
        public void addGradient(Vector flow, Vector residual) {
            once.addGradient(flow, residual);
            once.addGradient(flow, residual);
        }

        @Override
        public Csr scalarHessian() {
            return once.scalarHessian();
        }

        @Override
        public Matrix scalarHessianOnDevice() {
            return once.scalarHessianOnDevice();
        }

        @Override
        public List<Coupling> couplings(Vector flow) {
            Csr mass = once.scalarHessian();
            int width = space.width();
            return List.of(Coupling.of(
                    new CpuBackend(), RowBuilder.build(space.velocitySize(), space.velocitySize(), (i, row) -> {
                        for (int k = mass.starts()[i / width]; k < mass.starts()[i / width + 1]; k++) {
                            if (i % 2 == FlowSpace.ADJOINT && !space.isFixed(i / width)) {
                                row.add(mass.indices()[k] * width + i % width - 1, -mass.values()[k]);
                            }
                        }
                    })));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"GMRES", "DIRECT"})
    void aMisfit(Method method) {
        Model model = model("control.alpha=2e-4");
        Model doubled = model.with(new Model.Parts(
                model.equation(), new Doubled(model.misfit(), model.space()), model.penalty(), model.bounds()));
        KktSystem system = new KktSystem(doubled, SolverSettings.DEFAULT.with(method));
        Step expected = Problems.last(Problems.parse(Problems.CHANNEL, ""));
        Problems.assertClose(
                expected.solution().control(),
                Optimizer.solve(system, null).residual().at().control().read(),
                1e-6);
        assertTrue(system.effort().newtonSteps() <= expected.figures().get(Column.NEWTON_ITERATIONS) + 1);
    }

    /** R(u) + β ∫ u, which favours a control that is zero in places. */
    private record Sparse(Model model, double beta) implements PointwisePenalty {
        @Override
        public double value(Vector control) {
            return model.penalty().value(control)
                    + beta * model.controls().dot(control, model.controls().ones());
        }

        @Override
        public void gradient(Vector control, Vector gradient) {
            model.penalty().gradient(control, gradient);
            model.backend().add(1, gradient, beta, model.controls().ones(), gradient);
        }

        @Override
        public void curvature(Vector control, Vector curvature) {
            model.penalty().curvature(control, curvature);
        }

        @Override
        public void minimize(Vector products, Vector control, Vector sensitivity) {
            model.backend().add(1, products, -beta, model.controls().ones(), control);
            ((PointwisePenalty) model.penalty()).minimize(control, control, sensitivity);
        }
    }

    @Test
    void aPenalty() {
        Model model = model("");
        assertRestates(
                "control.prior=-2",
                model.with(new Model.Parts(model.equation(), model.misfit(), new Sparse(model, 2e-4), model.bounds())),
                Method.GMRES);
    }
}

package brinkopt.api;

import brinkopt.adapt.ErrorBars;
import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.mesh.Locator;
import brinkopt.model.results.Solution;
import brinkopt.model.results.SolutionProbe;
import brinkopt.model.statement.Design;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The fields that a result gives at many points. */
enum Sampled {
    VELOCITY,
    ADJOINT_VELOCITY,
    PRESSURE,
    ADJOINT_PRESSURE,
    CONTROL,
    FLUID,
    LOG_CONTROL_SD;

    double[] at(double[] points, Problem problem, Solution solution, Locator locator, ErrorBars bars) {
        int d = solution.space().dimension();
        if (points.length % d != 0) {
            throw new InputException(points.length + " coordinates are not those of points in " + d + "D");
        }
        int width = this == VELOCITY || this == ADJOINT_VELOCITY ? d : 1;
        double[] values = new double[points.length / d * width];
        Arrays.fill(values, Double.NaN);
        Parallel.ranges(points.length / d, 1024, () -> {
            SolutionProbe probe = new SolutionProbe(problem, solution, locator);
            return (from, to) -> {
                for (int k = from; k < to; k++) {
                    int cell = probe.moveTo(Arrays.copyOfRange(points, k * d, (k + 1) * d));
                    if (cell >= 0) {
                        System.arraycopy(
                                read(probe, problem.control().design(), bars, cell), 0, values, k * width, width);
                    }
                }
            };
        });
        return values;
    }

    private double[] read(SolutionProbe probe, @Nullable Design design, ErrorBars bars, int cell) {
        return switch (this) {
            case VELOCITY -> probe.velocity(FlowSpace.STATE);
            case ADJOINT_VELOCITY -> probe.velocity(FlowSpace.ADJOINT);
            case PRESSURE -> new double[] {probe.pressure(FlowSpace.STATE)};
            case ADJOINT_PRESSURE -> new double[] {probe.pressure(FlowSpace.ADJOINT)};
            case CONTROL -> new double[] {probe.control()};
            case FLUID -> new double[] {design == null ? Double.NaN : design.fluid(probe.control())};
            case LOG_CONTROL_SD -> new double[] {bars.logControl().length == 0 ? Double.NaN : bars.logControl()[cell]};
        };
    }
}

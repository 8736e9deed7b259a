package brinkopt.api;

import brinkopt.adapt.Findings;
import brinkopt.adapt.Step;
import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.io.VtuWriter;
import brinkopt.mesh.Locator;
import brinkopt.mesh.Mesh;
import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.Fit;
import brinkopt.model.results.Reynolds;
import brinkopt.model.results.SolutionProbe;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Noise;
import brinkopt.optimize.SecondOrderCheck;
import brinkopt.runtime.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The solution on the last mesh of a run that converged. Threads may share it. The methods that take a point throw an
 * {@link InputException} if it is not in the domain.
 */
public final class Result {
    private final Problem problem;
    private final List<String> doubts;
    private final Step last;
    private final List<StepFigures> history;
    private final SecondOrderCheck.@Nullable Margin margin;
    private final OptionalDouble peakMegabytes;
    private @Nullable SolutionProbe probe;
    private @Nullable Findings findings;

    Result(
            List<String> doubts,
            Step last,
            List<StepFigures> history,
            SecondOrderCheck.@Nullable Margin margin,
            OptionalDouble peakMegabytes) {
        this.peakMegabytes = peakMegabytes;
        this.doubts = doubts;
        problem = last.study().problem();
        this.last = last;
        this.history = List.copyOf(history);
        this.margin = margin;
    }

    /** Returns the figures of every step. */
    public List<StepFigures> history() {
        return history;
    }

    /** Returns the part of the last step's seconds_solve that stays on the host when a GPU is used, on any backend. */
    public double secondsHost() {
        return last.secondsHost();
    }

    /** Returns how many matrices the host factorised in the last step, but for the coarsest levels of multigrid. */
    public int hostFactorizations() {
        return (int) last.hostFactorizations();
    }

    /**
     * Returns the peak resident memory of the largest process up to the end of the run, in MiB. Only Linux reports it.
     */
    public OptionalDouble peakMegabytes() {
        return peakMegabytes;
    }

    /** Returns the least eigenvalue of the reduced Hessian, if solver.second_order_check asked for it. */
    public OptionalDouble secondOrderMargin() {
        return margin == null ? OptionalDouble.empty() : OptionalDouble.of(margin.value());
    }

    /** Returns whether the margin was computed and has settled. One that has not is only an upper bound. */
    public boolean secondOrderSettled() {
        return margin != null && margin.settled();
    }

    /** Returns the names of the boundary's parts, as the next three methods take them. */
    public List<String> boundaries() {
        return List.copyOf(findings().boundaries().keySet());
    }

    /** Returns the flow rate out through a part of the boundary. */
    public double flux(String boundary) {
        return totals(boundary).flux();
    }

    /** Returns the mean of the pressure over a part of the boundary. */
    public double meanPressure(String boundary) {
        return totals(boundary).meanPressure();
    }

    /** Returns the force of the fluid on a part of the boundary. */
    public double[] force(String boundary) {
        return totals(boundary).force().stream()
                .mapToDouble(Double::doubleValue)
                .toArray();
    }

    /** Returns the Reynolds number, which is zero without inertia. */
    public double reynoldsNumber() {
        Reynolds reynolds = findings().reynolds();
        return reynolds == null ? 0 : reynolds.number();
    }

    /** Returns the α in force: control.alpha, or what followed from the noise. Without a control it is NaN. */
    public double alpha() {
        return problem.control().alpha();
    }

    /**
     * Returns the standard deviation of each component of a row, as given or estimated, or none without target.noise.
     */
    public double[] noise() {
        Noise noise = problem.target().noise();
        return noise == null ? new double[0] : noise.deviations().clone();
    }

    /**
     * Returns the mean square of residual / noise, if the target is a file and has a noise. A good fit has about one.
     */
    public OptionalDouble chiSquare() {
        Fit fit = findings().fit();
        return fit == null || fit.noise().length == 0 ? OptionalDouble.empty() : OptionalDouble.of(fit.chiSquare());
    }

    /** Returns how many rows of the target's file were left out as strays. */
    public int rowsRejected() {
        Fit fit = findings().fit();
        return fit == null ? 0 : fit.rejected();
    }

    /** Returns the reasons to doubt this result, such as a poor fit. */
    public List<String> warnings() {
        return findings().warnings();
    }

    private synchronized Findings findings() {
        findings = findings == null ? Findings.of(last, doubts) : findings;
        return findings;
    }

    private BoundaryTotals totals(String name) {
        BoundaryTotals totals = findings().boundaries().get(name);
        if (totals == null) {
            throw new InputException(
                    "the boundary has no part " + Text.quote(name) + ", only " + String.join(", ", boundaries()));
        }
        return totals;
    }

    /** Returns the inverse permeability u at a point. */
    public synchronized double control(double... point) {
        return at(point).control();
    }

    /** Returns the velocity y at a point. */
    public synchronized double[] velocity(double... point) {
        return at(point).velocity(FlowSpace.STATE);
    }

    /** Returns the pressure p at a point. */
    public synchronized double pressure(double... point) {
        return at(point).pressure(FlowSpace.STATE);
    }

    /** Returns the adjoint velocity z at a point. */
    public synchronized double[] adjointVelocity(double... point) {
        return at(point).velocity(FlowSpace.ADJOINT);
    }

    /** Returns the adjoint pressure r at a point. */
    public synchronized double adjointPressure(double... point) {
        return at(point).pressure(FlowSpace.ADJOINT);
    }

    /** Writes the solution for ParaView, as the command line writes solution.vtu. */
    public void writeVtu(Path file) {
        VtuWriter.write(file, last);
    }

    private SolutionProbe at(double[] point) {
        Mesh mesh = last.solution().space().mesh();
        if (probe == null) {
            probe = new SolutionProbe(problem, last.solution(), new Locator(mesh));
        }
        if (point.length != mesh.dimension() || probe.moveTo(point) < 0) {
            throw new InputException(
                    "the point " + Text.point(point) + " is not in the " + mesh.dimension() + "D domain");
        }
        return probe;
    }
}

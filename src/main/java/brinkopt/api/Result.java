package brinkopt.api;

import brinkopt.adapt.Findings;
import brinkopt.adapt.Review;
import brinkopt.adapt.Step;
import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.io.Checkpoint;
import brinkopt.io.HistoryFile;
import brinkopt.io.OutputFiles;
import brinkopt.io.OutputFolder;
import brinkopt.io.Summary;
import brinkopt.io.VtuWriter;
import brinkopt.io.problem.ProblemFile;
import brinkopt.mesh.Grid;
import brinkopt.mesh.Locator;
import brinkopt.mesh.Mesh;
import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.Channel;
import brinkopt.model.results.Fit;
import brinkopt.model.results.Reynolds;
import brinkopt.model.results.SectionTotals;
import brinkopt.model.results.Solution;
import brinkopt.model.results.SolutionProbe;
import brinkopt.model.statement.Design;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Smoothness;
import brinkopt.model.statistics.Noise;
import brinkopt.optimize.SecondOrderCheck;
import brinkopt.report.RunFiles;
import brinkopt.runtime.Text;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The solution on the last mesh of a run that converged. Threads may share it. The methods that take a point throw an
 * {@link InputException} if it is not in the domain. With several experiments, flows and figures are those of the
 * first, and {@link #experiment} gives the others.
 */
public final class Result {
    private final Problem problem;
    private final Run run;
    private final Step last;
    private final int experiment;
    private final Review review;

    private final SecondOrderCheck.@Nullable Margin margin;

    private @Nullable Locator locator;
    private @Nullable SolutionProbe probe;
    private @Nullable Findings findings;

    /** What a run has ended with. */
    record Run(
            ProblemFile file,
            Step last,
            List<StepFigures> history,
            Review review,
            String backend,
            String hardware,
            OptionalDouble peakMegabytes) {}

    Result(Run run, int experiment) {
        this.run = run;
        this.experiment = experiment;
        last = run.last;
        review = run.review;
        margin = review.margin();
        problem = last.study().problems().get(experiment);
    }

    List<Solution> solutions() {
        return last.solutions();
    }

    /** Returns the figures of every step. */
    public List<StepFigures> history() {
        return run.history;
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
        return run.peakMegabytes;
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
        return List.copyOf(flow().boundaries().keySet());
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

    /** Returns the names of the experiments, or none for a problem without such sections. */
    public List<String> experiments() {
        return last.study().names().stream().filter(name -> !name.isEmpty()).toList();
    }

    /** Returns this result with the flow and the figures of one experiment. */
    public Result experiment(String name) {
        if (!experiments().contains(name)) {
            throw new InputException("there is no experiment " + Text.quote(name) + ", only " + experiments());
        }
        return new Result(run, experiments().indexOf(name));
    }

    /**
     * Returns what summary.json has for a part of the boundary, but for the force: flux and mean_pressure and, with
     * solver.error_bars, flux_sd and mean_pressure_sd.
     */
    public Map<String, Double> boundary(String name) {
        return figures(false, name, Map.of("flux", flux(name), "mean_pressure", meanPressure(name)));
    }

    /** Returns the names of the sections. */
    public List<String> sections() {
        return List.copyOf(flow().sections().keySet());
    }

    /** Returns the same for a section, which also has area, drop and drop_sd. */
    public Map<String, Double> section(String name) {
        SectionTotals totals = flow().sections().get(name);
        if (totals == null) {
            throw new InputException("there is no section " + Text.quote(name) + ", only " + sections());
        }
        return figures(true, name, totals.byKey());
    }

    private Map<String, Double> figures(boolean ofSection, String name, Map<String, Double> values) {
        Map<String, Double> all = new TreeMap<>(values);
        all.putAll(review.errorBars().byKey(flow().name(), ofSection, name));
        return Collections.unmodifiableMap(all);
    }

    /** Returns the length and the spread of a smooth penalty, as given or found, or nothing for another penalty. */
    public double[] lengthAndSpread() {
        Smoothness found = problem.control().smoothness();
        return found == null ? new double[0] : new double[] {found.length(), found.spread()};
    }

    /** Returns the standard deviation of log u at a point. It is NaN without solver.error_bars, or where u is held. */
    public synchronized double logControlDeviation(double... point) {
        int cell = at(point).moveTo(point);
        return review.errorBars().logControl().length == 0
                ? Double.NaN
                : review.errorBars().logControl()[cell];
    }

    /** Returns the share of the domain that a design fills with fluid, or NaN for another problem. */
    public double fluidShare() {
        Channel channel = findings().channel();
        return channel == null ? Double.NaN : channel.share();
    }

    /**
     * Returns the cost of a design that is cut at its outline, with real walls there. It is NaN for another problem.
     */
    public double cutCost() {
        return review.cutCost();
    }

    /** Returns the share φ of fluid that a design has at a point, or NaN for another problem. */
    public double fluid(double... point) {
        Design design = problem.control().design();
        return design == null ? Double.NaN : design.fluid(control(point));
    }

    /** Returns the Reynolds number, which is zero without inertia. */
    public double reynoldsNumber() {
        Reynolds reynolds = flow().reynolds();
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
        Fit fit = flow().fit();
        return fit == null || fit.noise().length == 0 ? OptionalDouble.empty() : OptionalDouble.of(fit.chiSquare());
    }

    /** Returns how many rows of the target's file were left out as strays. */
    public int rowsRejected() {
        Fit fit = flow().fit();
        return fit == null ? 0 : fit.rejected();
    }

    /** Returns the reasons to doubt this result, such as a poor fit. */
    public List<String> warnings() {
        return findings().warnings();
    }

    private synchronized Findings findings() {
        findings = findings == null ? Findings.of(last, review, run.file.notes().warnings()) : findings;
        return findings;
    }

    private Findings.Flow flow() {
        return findings().flows().get(experiment);
    }

    private BoundaryTotals totals(String name) {
        BoundaryTotals totals = flow().boundaries().get(name);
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
        VtuWriter.write(file, last, review.errorBars());
    }

    /** Returns 2 or 3. */
    public int dimension() {
        return problem.mesh().dimension();
    }

    /** Returns the last mesh's points, with d coordinates each. */
    public double[] points() {
        return last.solution().space().mesh().coordinates().clone();
    }

    /** Returns its cells, with the numbers of d + 1 points each. */
    public int[] cells() {
        return last.solution().space().mesh().corners().clone();
    }

    /**
     * Returns how many nodes the grid of the target's rows has along each axis, or nothing if they lie on no even grid.
     */
    public int[] gridShape() {
        return grid().map(grid -> grid.sizes().clone()).orElse(new int[0]);
    }

    /** Returns those nodes, with d coordinates each. The first index runs fastest. */
    public double[] gridPoints() {
        return grid().stream()
                .flatMapToDouble(grid -> IntStream.range(0, grid.count())
                        .boxed()
                        .flatMapToDouble(node -> Arrays.stream(grid.position(node))))
                .toArray();
    }

    private Optional<Grid> grid() {
        return Optional.ofNullable(problem.target().measured())
                .flatMap(measured -> measured.rows().grid().voxels());
    }

    /**
     * Returns a field at many points, which have d coordinates each. Outside the domain it is NaN. The fields are
     * velocity and
     * adjoint_velocity, with d numbers a point, and pressure, adjoint_pressure, control, fluid and log_control_sd.
     */
    public double[] sample(String field, double[] points) {
        return Text.choice(Sampled.class, field)
                .at(points, problem, last.solutions().get(experiment), locator(), review.errorBars());
    }

    /** Returns what the command line writes to summary.json. */
    public String summaryJson() {
        return files().summary().json();
    }

    /** Returns the report, as one page of HTML. */
    public String reportHtml() {
        return files().report().html();
    }

    /**
     * Writes all that the command line does into a folder. It refuses one that holds the results of another problem.
     */
    public void write(Path folder) {
        OutputFolder.conflict(folder, run.file.identity()).ifPresent(cause -> {
            throw new InputException(folder + " holds " + cause + "; choose another folder");
        });
        RunFiles files = files();
        try (OutputFolder open = OutputFolder.open(folder, run.file)) {
            files.run().write(open.file(OutputFolder.CHECKPOINT), run.file.identity());
            OutputFiles.write(
                    open.file(OutputFolder.HISTORY),
                    HistoryFile.text(files.run().history()));
            files.write(open, false);
            files.summary().write(open.file(OutputFolder.SUMMARY));
        }
    }

    private RunFiles files() {
        return new RunFiles(
                run.file,
                new Checkpoint(run.history.stream().map(StepFigures::figures).toList(), last),
                new Summary(
                        Summary.Status.CONVERGED,
                        null,
                        run.backend,
                        run.hardware,
                        run.file.settings(),
                        last,
                        margin,
                        findings(),
                        run.peakMegabytes));
    }

    private synchronized Locator locator() {
        locator = locator == null ? new Locator(last.solution().space().mesh()) : locator;
        return locator;
    }

    private SolutionProbe at(double[] point) {
        Mesh mesh = last.solution().space().mesh();
        if (probe == null) {
            probe = new SolutionProbe(problem, last.solutions().get(experiment), locator());
        }
        if (point.length != mesh.dimension() || probe.moveTo(point) < 0) {
            throw new InputException(
                    "the point " + Text.point(point) + " is not in the " + mesh.dimension() + "D domain");
        }
        return probe;
    }
}

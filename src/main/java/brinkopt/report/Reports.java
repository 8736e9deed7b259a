package brinkopt.report;

import static java.util.Objects.requireNonNull;

import brinkopt.adapt.Column;
import brinkopt.adapt.Crossover;
import brinkopt.adapt.Figures;
import brinkopt.adapt.Trial;
import brinkopt.io.Checkpoint;
import brinkopt.io.Summary;
import brinkopt.io.problem.ProblemFile;
import brinkopt.model.statistics.Lumen;
import brinkopt.runtime.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The pages for a run, a comparison of methods, and several runs together. */
public final class Reports {
    private static final List<Column> TABULATED = List.of(
            Column.STEP,
            Column.CELLS,
            Column.NDOF,
            Column.NEWTON_ITERATIONS,
            Column.LINEAR_ITERATIONS,
            Column.COST,
            Column.MISFIT,
            Column.ESTIMATOR,
            Column.ERROR,
            Column.SECONDS_SOLVE);
    private static final String RATES = "A rate is the slope over the last factor of ten in size.";

    private Reports() {}

    /** The verdict comes first, then what supports it, and last how the run went. */
    static Page ofRun(ProblemFile file, Checkpoint run, Summary summary, Bodies bodies) {
        List<Figures> history = run.history();
        int d = file.study().problem().mesh().dimension();
        List<Gallery> galleries = IntStream.range(0, run.last().solutions().size())
                .mapToObj(k -> new Gallery(run.last(), k, summary.findings(), bodies))
                .toList();
        Gallery gallery = galleries.get(0);
        Page page = new Page(file.name())
                .verdict(Verdict.of(
                        file,
                        summary,
                        galleries.stream()
                                .flatMap(each -> each.agreement().stream())
                                .toList(),
                        bodies));
        Lumen lumen = run.last().study().problem().lumen();
        if (lumen != null) {
            VesselPictures.addTo(
                    page, lumen, run.last().solution(), summary.findings().first());
        }
        page.sliders(gallery.views(), () -> galleries.forEach(each -> each.addTo(page)));
        addDescent(page, run.last().descent());
        FigureTables.addTo(page, summary.findings());
        return page.figures("Mesh", gallery.meshes())
                .inPrint(gallery.printedMeshes())
                .paragraph(lastStep(run.last().figures(), summary), false)
                .plots(
                        "Convergence",
                        curves(
                                        new Plot("Estimators", "estimator", true),
                                        history,
                                        true,
                                        Column.ESTIMATOR,
                                        Column.ESTIMATOR_STATE,
                                        Column.ESTIMATOR_ADJOINT,
                                        Column.ESTIMATOR_CONTROL)
                                .referenceSlopes(d),
                        curves(
                                        new Plot("Errors", "error", true),
                                        history,
                                        true,
                                        Column.ERROR,
                                        Column.ERROR_VELOCITY,
                                        Column.ERROR_PRESSURE,
                                        Column.ERROR_ADJOINT_VELOCITY,
                                        Column.ERROR_ADJOINT_PRESSURE,
                                        Column.ERROR_CONTROL)
                                .referenceSlopes(d),
                        curves(new Plot("Effectivity", "estimator / error", false), history, false, Column.EFFECTIVITY),
                        curves(new Plot("Cost", "cost J", true), history, false, Column.COST))
                .paragraph(RATES, false)
                .plots(
                        "Effort",
                        curves(
                                new Plot("Iterations a step", "iterations", true),
                                history,
                                false,
                                Column.NEWTON_ITERATIONS,
                                Column.LINEAR_ITERATIONS),
                        curves(
                                new Plot("Time", "seconds", true),
                                history,
                                false,
                                Column.SECONDS_SOLVE,
                                Column.SECONDS_TOTAL))
                .table("Steps", steps(history))
                .table("Settings", settings(file));
    }

    private static void addDescent(Page page, double[] costs) {
        if (costs.length > 0) {
            page.plots(
                            "Descent",
                            new Plot("Cost over the Newton steps", "Newton step", "cost J", true)
                                    .curve(
                                            "cost",
                                            IntStream.range(0, costs.length)
                                                    .boxed()
                                                    .toList(),
                                            k -> k + 1,
                                            k -> costs[k],
                                            false))
                    .note("The cost jumps where q rises, and on each new mesh.");
        }
    }

    public static Page ofComparison(ProblemFile file, List<Trial> trials) {
        Page page = new Page(file.name() + ": methods compared");
        Crossover.verdicts(trials).forEach(verdict -> page.paragraph(verdict, false));
        trials.stream()
                .filter(trial -> trial.cost() == null && trial.status() != Trial.Status.SKIPPED)
                .forEach(trial -> page.paragraph(
                        trial.contender() + " at " + trial.ndof() + " unknowns: "
                                + Text.keyword(trial.status()).replace('-', ' '),
                        true));
        return page.plots(
                        "Against size",
                        times(trials),
                        byContender(new Plot("Memory", "MB", true), trials, true, cost -> (double) cost.bytes() / 1e6),
                        byContender(
                                new Plot("Linear iterations", "iterations a mesh", true),
                                trials,
                                false,
                                cost -> cost.linearIterations()),
                        byContender(
                                new Plot("Difference from the first method", "relative difference", true),
                                trials,
                                false,
                                Trial.Cost::difference))
                .paragraph(RATES, false)
                .table("Settings", settings(file));
    }

    /** Runs by name, with the reference slopes of a dimension. */
    public static Page ofRuns(Map<String, List<Figures>> runs, int dimension) {
        Plot[] plots = Stream.of(
                        Column.ESTIMATOR,
                        Column.ERROR,
                        Column.ESTIMATOR_STATE,
                        Column.ESTIMATOR_ADJOINT,
                        Column.ESTIMATOR_CONTROL,
                        Column.ERROR_CONTROL,
                        Column.EFFECTIVITY,
                        Column.SECONDS_SOLVE)
                .map(column -> {
                    boolean converges = column != Column.EFFECTIVITY && column != Column.SECONDS_SOLVE;
                    String words = words(column);
                    Plot plot = new Plot(
                            words.substring(0, 1).toUpperCase(Locale.ROOT) + words.substring(1),
                            words,
                            column != Column.EFFECTIVITY);
                    runs.forEach((name, rows) ->
                            plot.curve(name, rows, row -> row.get(Column.NDOF), row -> row.get(column), converges));
                    return converges ? plot.referenceSlopes(dimension) : plot;
                })
                .toArray(Plot[]::new);
        return new Page("Runs compared").paragraph(RATES, false).plots("Against size", plots);
    }

    private static String lastStep(Figures last, Summary summary) {
        return Text.format(
                "Step %d has %s cells and %s unknowns. Its cost is %s, its misfit %s and its estimator %s."
                        + " Backend: %s, %s.",
                last.step(),
                last.text(Column.CELLS),
                last.text(Column.NDOF),
                Text.number(last.get(Column.COST)),
                Text.number(last.get(Column.MISFIT)),
                Text.number(last.get(Column.ESTIMATOR)),
                summary.backend(),
                summary.hardware());
    }

    private static Plot curves(Plot plot, List<Figures> history, boolean withRates, Column... columns) {
        for (Column column : columns) {
            String name = column == Column.ERROR || column == Column.ESTIMATOR
                    ? Plot.TOTAL
                    : words(column).replaceFirst("^(error|estimator) ", "");
            plot.curve(name, history, row -> row.get(Column.NDOF), row -> row.get(column), withRates);
        }
        return plot;
    }

    /** The medians, with a bar from the least to the most of each. */
    private static Plot times(List<Trial> trials) {
        Plot plot = byContender(
                new Plot("Time of a solve", "seconds", true),
                trials,
                true,
                cost -> cost.times().median());
        for (Trial trial : trials) {
            if (trial.cost() != null) {
                plot.bar(
                        (double) trial.ndof(),
                        trial.cost().times().least(),
                        trial.cost().times().most());
            }
        }
        return plot;
    }

    /** A contender keeps its colour in every plot. */
    private static Plot byContender(
            Plot plot, List<Trial> trials, boolean withRates, ToDoubleFunction<Trial.Cost> value) {
        trials.stream()
                .map(Trial::contender)
                .distinct()
                .forEach(name -> plot.curve(
                        name,
                        trials.stream()
                                .filter(trial -> trial.contender().equals(name) && trial.cost() != null)
                                .toList(),
                        trial -> (double) trial.ndof(),
                        trial -> value.applyAsDouble(requireNonNull(trial.cost())),
                        withRates));
        return plot;
    }

    private static List<List<String>> steps(List<Figures> history) {
        List<Column> columns = TABULATED.stream().filter(history.get(0)::has).toList();
        Stream<List<String>> rows = history.stream()
                .map(row -> columns.stream()
                        .map(column -> column.isCount() ? row.text(column) : Text.number(row.get(column)))
                        .toList());
        return Stream.concat(Stream.of(columns.stream().map(Reports::words).toList()), rows)
                .toList();
    }

    private static List<List<String>> settings(ProblemFile file) {
        Stream<List<String>> rows = file.settings().entrySet().stream()
                .map(entry -> List.of(
                        String.join(".", entry.getKey()), entry.getValue().toString()))
                .sorted(Comparator.comparing(row -> row.get(0)));
        return Stream.concat(Stream.of(List.of("key", "value")), rows).toList();
    }

    private static String words(Column column) {
        return column.key().replace('_', ' ');
    }
}

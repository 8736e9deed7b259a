package brinkopt.io;

import brinkopt.adapt.Trial;
import brinkopt.error.InputException;
import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** compare.csv: a row for each method on each mesh. The figures of a trial that did not converge are empty. */
public final class CompareFile {
    private static final String HEADER =
            "step,ndof,method,backend,newton_iterations,linear_iterations,seconds_solve,memory_mb,"
                    + "difference,seconds_setup,seconds_linear,factor_entries,status,hardware,"
                    + "seconds_least,seconds_most,solves\n";

    /** Far more than any comparison writes. */
    private static final int MOST_BYTES = 1 << 24;

    private CompareFile() {}

    public static void write(Path file, List<Trial> trials) {
        OutputFiles.write(file, trials.stream().map(CompareFile::row).collect(Collectors.joining("", HEADER, "")));
    }

    private static String row(Trial trial) {
        Trial.Cost cost = trial.cost();
        List<Object> row =
                new ArrayList<>(List.of(trial.step(), trial.ndof(), Text.keyword(trial.method()), trial.backend()));
        List<Object> ending =
                List.of(Text.keyword(trial.status()), trial.hardware().replaceAll("[,\"\\p{Cc}]", ""));
        if (cost == null) {
            Stream.of(Collections.nCopies(8, ""), ending, Collections.nCopies(3, ""))
                    .forEach(row::addAll);
        } else {
            Trial.Times times = cost.times();
            row.addAll(List.<Object>of(
                    cost.newtonSteps(),
                    cost.linearIterations(),
                    times.median(),
                    (double) cost.bytes() / 1e6,
                    cost.difference()));
            row.addAll(List.<Object>of(times.median() - times.linear(), times.linear(), cost.factorEntries()));
            row.addAll(ending);
            row.addAll(List.<Object>of(times.least(), times.most(), times.solves()));
        }
        return row.stream().map(Object::toString).collect(Collectors.joining(",", "", "\n"));
    }

    /** A file without the last three columns has one solve a trial. */
    public static List<Trial> read(Path file) {
        List<String> lines = InputFiles.text(file, MOST_BYTES).lines().toList();
        List<Trial> trials = new ArrayList<>();
        for (int k = 1; k < lines.size(); k++) {
            try {
                trials.add(trial(lines.get(k).split(",", -1)));
            } catch (NumberFormatException | IndexOutOfBoundsException | InputException e) {
                throw new InputException(
                        file + ": line " + (k + 1) + " is damaged; run without --resume to start again", e);
            }
        }
        return trials;
    }

    private static Trial trial(String[] row) {
        Trial.Status status = Text.choice(Trial.Status.class, row[12]);
        IntToDoubleFunction number = k -> Double.parseDouble(row[k]);
        Trial.Cost cost = null;
        if (status == Trial.Status.CONVERGED) {
            boolean ranged = row.length > 14;
            Trial.Times times = new Trial.Times(
                    number.applyAsDouble(6),
                    number.applyAsDouble(10),
                    number.applyAsDouble(ranged ? 14 : 6),
                    number.applyAsDouble(ranged ? 15 : 6),
                    ranged ? Integer.parseInt(row[16]) : 1);
            cost = new Trial.Cost(
                    Integer.parseInt(row[4]),
                    Integer.parseInt(row[5]),
                    times,
                    Math.round(1e6 * number.applyAsDouble(7)),
                    Long.parseLong(row[11]),
                    number.applyAsDouble(8));
        }
        return new Trial(
                Integer.parseInt(row[0]),
                Long.parseLong(row[1]),
                Text.choice(Method.class, row[2]),
                row[3],
                row[13],
                status,
                cost);
    }
}

package brinkopt.io;

import brinkopt.adapt.Trial;
import brinkopt.optimize.Effort;
import brinkopt.runtime.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

/** compare.csv: a row for each method on each mesh. The figures of a trial that did not converge are empty. */
public final class CompareFile {
    private static final String HEADER =
            "step,ndof,method,backend,newton_iterations,linear_iterations,seconds_solve,memory_mb,"
                    + "difference,seconds_setup,seconds_linear,factor_entries,status,hardware\n";

    private CompareFile() {}

    public static void write(Path file, List<Trial> trials) {
        OutputFiles.write(file, trials.stream().map(CompareFile::row).collect(Collectors.joining("", HEADER, "")));
    }

    private static String row(Trial trial) {
        Trial.Cost cost = trial.cost();
        List<Object> row =
                new ArrayList<>(List.of(trial.step(), trial.ndof(), Text.keyword(trial.method()), trial.backend()));
        if (cost == null) {
            row.addAll(Collections.nCopies(8, ""));
        } else {
            Effort effort = cost.effort();
            row.addAll(List.<Object>of(
                    effort.newtonSteps(),
                    effort.linearIterations(),
                    cost.seconds(),
                    (double) cost.bytes() / 1e6,
                    cost.difference()));
            row.addAll(List.<Object>of(
                    cost.seconds() - effort.seconds(Effort.Phase.LINEAR),
                    effort.seconds(Effort.Phase.LINEAR),
                    cost.factorEntries()));
        }
        row.addAll(List.of(Text.keyword(trial.status()), trial.hardware().replaceAll("[,\"\\p{Cc}]", "")));
        return row.stream().map(Object::toString).collect(Collectors.joining(",", "", "\n"));
    }
}

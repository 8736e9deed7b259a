package brinkopt.io;

import brinkopt.model.results.Fit;
import brinkopt.model.statistics.Rows;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** fit.csv: each row with its datum, its fit, and whether it was used. */
public final class FitFile {
    private FitFile() {}

    public static void write(Path file, Fit fit) {
        Rows rows = fit.rows();
        int d = rows.dimension();
        List<String> measured =
                fit.components().stream().map(c -> "uvw".substring(c, c + 1)).toList();
        Stream<Stream<String>> names = Stream.of(
                Stream.of("x", "y", "z").limit(d),
                measured.stream(),
                measured.stream().map(name -> "fit_" + name),
                Stream.of("weight", "used", "rejected"));
        OutputFiles.writeText(file, text -> {
            text.write(names.flatMap(each -> each).collect(Collectors.joining(",", "", "\n")));
            StringBuilder line = new StringBuilder();
            for (int row = 0; row < rows.count(); row++) {
                line.setLength(0);
                for (int axis = 0; axis < d; axis++) {
                    line.append(rows.positions()[row * d + axis]).append(',');
                }
                for (double[] values : List.of(rows.velocities(), fit.fitted())) {
                    for (int c : fit.components()) {
                        line.append(values[row * d + c]).append(',');
                    }
                }
                boolean used = rows.isUsed(row) && !Double.isNaN(fit.fitted()[row * d]);
                text.append(line.append((float) rows.precision(row))
                        .append(used ? ",1," : ",0,")
                        .append(rows.isUsed(row) ? "0\n" : "1\n"));
            }
        });
    }
}

package brinkopt.io;

import brinkopt.adapt.Findings;
import brinkopt.io.data.formats.ImagePlacement;
import brinkopt.mesh.Turns;
import brinkopt.model.results.Fit;
import brinkopt.model.statistics.Rows;
import brinkopt.runtime.Memory;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** fit.csv: each row with its datum, its fit, and whether it was used. */
public final class FitFile {
    private FitFile() {}

    /** For those experiments that have rows, if any has. A component that one of them did not measure is NaN there. */
    public static void write(Supplier<Path> file, List<Findings.Flow> flows) {
        List<Fit> fits =
                flows.stream().flatMap(flow -> Stream.ofNullable(flow.fit())).toList();
        if (fits.isEmpty()) {
            return;
        }
        List<Integer> components = fits.stream()
                .flatMap(fit -> fit.components().stream())
                .distinct()
                .sorted()
                .toList();
        List<String> measured =
                components.stream().map(c -> "uvw".substring(c, c + 1)).toList();
        Stream<Stream<String>> names = Stream.of(
                Stream.of("x", "y", "z").limit(fits.get(0).rows().dimension()),
                measured.stream(),
                measured.stream().map(name -> "fit_" + name),
                Stream.of("weight", "used", "rejected"),
                Stream.of("experiment").filter(name -> !flows.get(0).name().isEmpty()));
        OutputFiles.writeText(file.get(), text -> {
            text.write(names.flatMap(each -> each).collect(Collectors.joining(",", "", "\n")));
            for (Findings.Flow flow : flows) {
                Fit fit = flow.fit();
                for (int row = 0; fit != null && row < fit.rows().count(); row++) {
                    text.append(line(fit, row, components))
                            .append(flow.name().isEmpty() ? "\n" : "," + flow.name() + "\n");
                }
            }
        });
    }

    private static StringBuilder line(Fit fit, int row, List<Integer> components) {
        Rows rows = fit.rows();
        int d = rows.dimension();
        StringBuilder line = new StringBuilder();
        for (int axis = 0; axis < d; axis++) {
            line.append(rows.positions()[row * d + axis]).append(',');
        }
        for (double[] values : List.of(rows.velocities(), fit.fitted())) {
            for (int c : components) {
                line.append(fit.components().contains(c) ? values[row * d + c] : Double.NaN)
                        .append(',');
            }
        }
        boolean used = rows.isUsed(row) && !Double.isNaN(fit.fitted()[row * d]);
        return line.append((float) rows.precision(row))
                .append(used ? ",1," : ",0,")
                .append(rows.isUsed(row) ? 0 : 1);
    }

    /** The fit on its image's grid, with the file's units and directions. Voxels that were not compared are zero. */
    public static void writeImage(Path file, Fit fit, ImagePlacement image) {
        int d = fit.rows().dimension();
        int voxels = image.sizes()[0] * image.sizes()[1] * image.sizes()[2];
        float[] values = new float[Memory.arrayLength((long) d * voxels)];
        for (int row = 0; row < fit.rows().count(); row++) {
            int voxel = Double.isNaN(fit.fitted()[row * d])
                    ? -1
                    : image.voxel(fit.rows().position(row));
            for (int c = 0; voxel >= 0 && c < d; c++) {
                values[c * voxels + voxel] = (float) (Turns.along(image.axes()[c], fit.fitted(), row * d)
                        / image.frame().velocityScale());
            }
        }
        NiftiWriter.write(file, image.sizes(), d, image.affine(), k -> values[k]);
    }
}

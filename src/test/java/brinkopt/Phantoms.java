package brinkopt;

import brinkopt.adapt.Study;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** Noisy tables of known flows, and problems that fit them. */
public final class Phantoms {
    public static final String VARIATION = "control.penalty=total-variation control.upper=inf";

    private Phantoms() {}

    /** Rows at the middles of n voxels a side of the unit square or cube. */
    public static Path table(Path file, int d, int n, double noise, UnaryOperator<double[]> flow) throws IOException {
        Random random = new Random(1);
        StringBuilder text = new StringBuilder(d == 2 ? "x,y,u,v\n" : "x,y,z,u,v,w\n");
        for (int row = 0; row < Math.pow(n, d); row++) {
            double[] point = new double[d];
            for (int axis = 0, rest = row; axis < d; axis++, rest /= n) {
                point[axis] = (rest % n + 0.5) / n;
            }
            text.append(DoubleStream.concat(
                            Arrays.stream(point),
                            Arrays.stream(flow.apply(point)).map(v -> v + noise * random.nextGaussian()))
                    .mapToObj(Double::toString)
                    .collect(Collectors.joining(",", "", "\n")));
        }
        return Files.writeString(file, text);
    }

    /** A flow along x that avoids the middle, and that no control gives exactly. */
    public static double[] parted(double[] point) {
        double[] velocity = new double[point.length];
        velocity[0] = 4
                * point[1]
                * (1 - point[1])
                * (1 - 0.6 * Math.sin(Math.PI * point[0]) * Math.cos(6 * (point[1] - 0.5)));
        return velocity;
    }

    /** The box of a table, with measured sides. */
    public static Study window(Path table, String overrides) {
        return Problems.parse("""
                [mesh]
                shape = "data"
                [boundary.all]
                measured = true
                [target]
                file = '%s'
                fit = "voxels"
                noise = 0.05
                [control]
                lower = 0
                upper = 1e4
                """.formatted(table), overrides);
    }
}

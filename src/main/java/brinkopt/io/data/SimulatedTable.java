package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.fem.Region;
import brinkopt.io.OutputFiles;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.model.discrete.Observation;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Problem;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Writes a flow as an instrument might see it, on a grid over its mesh.
 *
 * @param points along the mesh's longest side
 * @param voxels whether each row is the mean over a box, and the boxes fill the mesh's own
 * @param noise the standard deviation added to each component, as a share of the root-mean-square speed
 * @param gaps the share of the rows that are lost at random
 */
public record SimulatedTable(int points, boolean voxels, double noise, double gaps, long seed) {
    public static final long MAX_ROWS = 10_000_000;

    /** A thin side still gets so many lines, which show a profile, unless the longest has fewer. */
    private static final int LEAST_LINES = 9;

    /** The grid's lines along each axis. */
    public int[] lines(Mesh mesh) {
        Box box = Box.around(mesh);
        int ends = voxels ? 0 : 1;
        int[] lines = IntStream.range(0, mesh.dimension())
                .map(axis -> (int) Math.max(
                        Math.min(points, LEAST_LINES),
                        ends + Math.round((points - ends) * box.side(axis) / box.longestSide())))
                .toArray();
        if (Arrays.stream(lines).asDoubleStream().reduce(1, (a, b) -> a * b) > MAX_ROWS) {
            throw new InputException("--points: the table would have more than the limit of " + MAX_ROWS + " rows");
        }
        return lines;
    }

    /** Rows that are lost or lie outside the mesh have NaN, and voxels in a hole zero. Returns how many have no NaN. */
    public int write(Path file, Problem problem, Solution solution) {
        Mesh mesh = solution.space().mesh();
        int d = mesh.dimension();
        Box box = Box.around(mesh);
        int[] lines = lines(mesh);
        double[] positions = new double[d * Arrays.stream(lines).reduce(1, (a, b) -> a * b)];
        for (int i = 0; i < positions.length / d; i++) {
            for (int axis = 0, rest = i; axis < d; rest /= lines[axis++]) {
                int line = rest % lines[axis];
                positions[i * d + axis] = box.lower()[axis]
                        + (voxels
                                ? box.side(axis) * (line + 0.5) / lines[axis]
                                : box.side(axis) * line / (lines[axis] - 1));
            }
        }
        double[] sides = IntStream.range(0, voxels ? d : 0)
                .mapToDouble(axis -> box.side(axis) / lines[axis])
                .toArray();
        double[] seen = new Observation(problem, solution.space(), positions, sides)
                .velocities(Region.EVERYWHERE, solution.flow());
        double speed = Math.sqrt(d
                * Arrays.stream(seen)
                        .filter(v -> !Double.isNaN(v))
                        .map(v -> v * v)
                        .average()
                        .orElse(0));
        Random random = new Random(seed);
        for (int i = 0; i < seen.length; i += d) {
            double lost = random.nextDouble() < gaps ? Double.NaN : 0;
            for (int k = i; k < i + d; k++) {
                seen[k] = (voxels && Double.isNaN(seen[k]) ? 0 : seen[k])
                        + (lost + noise * speed * random.nextGaussian());
            }
        }
        OutputFiles.writeText(file, text -> {
            text.write(d == 2 ? "x,y,u,v\n" : "x,y,z,u,v,w\n");
            for (int i = 0; i < seen.length; i += d) {
                text.write(DoubleStream.concat(Arrays.stream(positions, i, i + d), Arrays.stream(seen, i, i + d))
                        .mapToObj(Double::toString)
                        .collect(Collectors.joining(",", "", "\n")));
            }
        });
        return (int) Arrays.stream(seen).filter(v -> !Double.isNaN(v)).count() / d;
    }
}

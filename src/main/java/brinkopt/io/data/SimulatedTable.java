package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.io.OutputFiles;
import brinkopt.mesh.Box;
import brinkopt.mesh.Locator;
import brinkopt.mesh.Mesh;
import brinkopt.model.Problem;
import brinkopt.model.Solution;
import brinkopt.model.SolutionProbe;
import brinkopt.sparse.Kernels;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Writes a flow as an instrument might see it, on a grid over its mesh.
 *
 * @param points along the mesh's longest side
 * @param noise the standard deviation added to each component, as a share of the root-mean-square speed
 * @param gaps the share of the rows that are lost at random
 */
public record SimulatedTable(int points, double noise, double gaps, long seed) {
    public static final long MAX_ROWS = 10_000_000;

    /** The grid's lines along each axis. */
    public int[] lines(Mesh mesh) {
        Box box = Box.around(mesh);
        int[] lines = IntStream.range(0, mesh.dimension())
                .map(axis -> (int) Math.max(2, 1 + Math.round((points - 1) * box.side(axis) / box.longestSide())))
                .toArray();
        if (Arrays.stream(lines).asDoubleStream().reduce(1, (a, b) -> a * b) > MAX_ROWS) {
            throw new InputException("--points: the table would have more than the limit of " + MAX_ROWS + " rows");
        }
        return lines;
    }

    /** Rows that are lost or lie outside the mesh have NaN. Returns how many have a velocity. */
    public int write(Path file, Problem problem, Solution solution) {
        Mesh mesh = solution.space().mesh();
        int d = mesh.dimension();
        Box box = Box.around(mesh);
        int[] lines = lines(mesh);
        double[][] rows = new double[Arrays.stream(lines).reduce(1, (a, b) -> a * b)][2 * d];
        SolutionProbe probe = new SolutionProbe(problem, solution, new Locator(mesh));
        DoubleSummaryStatistics squares = new DoubleSummaryStatistics();
        for (int i = 0; i < rows.length; i++) {
            for (int axis = 0, rest = i; axis < d; rest /= lines[axis++]) {
                rows[i][axis] = box.lower()[axis] + box.side(axis) * (rest % lines[axis]) / (lines[axis] - 1);
            }
            Arrays.fill(rows[i], d, 2 * d, Double.NaN);
            if (probe.moveTo(Arrays.copyOf(rows[i], d)) >= 0) {
                System.arraycopy(probe.velocity(FlowSpace.STATE), 0, rows[i], d, d);
                squares.accept(Kernels.PLAIN.dot(rows[i], d, rows[i], d, d));
            }
        }
        Random random = new Random(seed);
        for (double[] row : rows) {
            double lost = random.nextDouble() < gaps ? Double.NaN : 0;
            for (int c = d; c < 2 * d; c++) {
                row[c] += lost + noise * Math.sqrt(squares.getAverage()) * random.nextGaussian();
            }
        }
        OutputFiles.writeText(file, text -> {
            text.write(d == 2 ? "x,y,u,v\n" : "x,y,z,u,v,w\n");
            for (double[] row : rows) {
                text.write(Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(",", "", "\n")));
            }
        });
        return (int) Arrays.stream(rows).filter(row -> !Double.isNaN(row[d])).count();
    }
}

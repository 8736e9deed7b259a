package brinkopt.model.statistics;

import brinkopt.mesh.Turns;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * Along which axis each component of a file's velocity points, and in which sense. A wrong sign, swapped components
 * and swapped axes all show as a divergence that another orientation does not have.
 *
 * @param axes for each component, the number of its axis from one, negative for the opposite sense
 */
public record Orientation(List<Integer> axes) {
    /** So many gradients give a mean square within a tenth. */
    private static final int SAMPLE = 600;

    /** By dimension: a slope through so many rows has a fourteenth of the noise of a difference. */
    private static final int[] NEIGHBOURS = {48, 122};

    /** Another orientation is the true one if it leaves less than this share of the squared divergence. */
    private static final double CLEARLY_LESS = 0.35;

    /** A squared divergence below this share of the squared gradient is the slopes' own error. */
    private static final double NEGLIGIBLE = 0.004;

    /** Each change must divide the squared divergence by this, or the simpler orientation is as good. */
    private static final double PRICE_OF_CHANGE = 1.1;

    /** Rows whose covariance has a pivot below this share of its trace lie on a line or a plane. */
    private static final double FLAT = 1e-3;

    public static Orientation plain(int d) {
        return new Orientation(IntStream.rangeClosed(1, d).boxed().toList());
    }

    /** The one with which rows should have been read along some axes, if that is clearly not the plain one. */
    public static Optional<Orientation> suspected(
            Rows rows, Neighbours neighbours, double[][] axes, boolean axisymmetric) {
        RealMatrix turn = MatrixUtils.createRealMatrix(axes);
        int d = rows.dimension();
        Neighbours.Finder search = neighbours.search();
        int[] near = new int[NEIGHBOURS[d - 2]];
        List<RealMatrix> gradients = Arrays.stream(rows.sample(SAMPLE))
                .filter(rows::isUsed)
                .mapToObj(row -> gradient(rows, near, search.find(row, rows::isUsed, near), axisymmetric))
                .flatMap(Optional::stream)
                .map(slopes -> turn.multiply(slopes).multiply(turn.transpose()))
                .toList();
        double size = gradients.stream()
                .mapToDouble(g -> Math.pow(g.getFrobeniusNorm(), 2))
                .sum();
        double plain = plain(d).divergence(gradients);
        Map<Orientation, Double> costs = new LinkedHashMap<>();
        all(d).forEach(each -> costs.put(
                each,
                (each.divergence(gradients) + NEGLIGIBLE * size) * Math.pow(PRICE_OF_CHANGE, (double) each.changes())));
        return costs.entrySet().stream()
                .min(Map.Entry.comparingByValue())
                .filter(best -> gradients.size() >= Noise.LEAST_ROWS && best.getValue() < CLEARLY_LESS * plain)
                .map(Map.Entry::getKey);
    }

    /**
     * Of two that differ in all signs, and so in no divergence, the one that reverses a later component comes first.
     */
    private static Stream<Orientation> all(int d) {
        Stream<List<Integer>> lists = Stream.of(List.of());
        for (int c = 0; c < d; c++) {
            lists = lists.flatMap(start -> IntStream.rangeClosed(1, d)
                    .filter(axis -> !start.contains(axis) && !start.contains(-axis))
                    .flatMap(axis -> IntStream.of(axis, -axis))
                    .mapToObj(axis ->
                            Stream.concat(start.stream(), Stream.of(axis)).toList()));
        }
        return lists.map(Orientation::new);
    }

    private long changes() {
        return IntStream.range(0, axes.size())
                        .filter(c -> Math.abs(axes.get(c)) != c + 1)
                        .count()
                + axes.stream().filter(axis -> axis < 0).count();
    }

    /** The slope of each component, in its column, by least squares. About an axis the radial one gains v/r. */
    private static Optional<RealMatrix> gradient(Rows rows, int[] near, int count, boolean axisymmetric) {
        int d = rows.dimension();
        if (2 * count < near.length) {
            return Optional.empty();
        }
        double[][] table = new double[count][2 * d];
        double[] means = new double[2 * d];
        for (int k = 0; k < count; k++) {
            System.arraycopy(rows.positions(), near[k] * d, table[k], 0, d);
            System.arraycopy(rows.velocities(), near[k] * d, table[k], d, d);
            Kernels.PLAIN.axpy(1.0 / count, table[k], 0, means, 0, 2 * d);
        }
        double[][] moments = new double[d][2 * d];
        for (double[] row : table) {
            Kernels.PLAIN.axpy(-1, means, 0, row, 0, 2 * d);
            IntStream.range(0, d)
                    .forEach(axis -> Kernels.PLAIN.axpy(row[axis] / count, row, 0, moments[axis], 0, 2 * d));
        }
        RealMatrix all = MatrixUtils.createRealMatrix(moments);
        RealMatrix spread = all.getSubMatrix(0, d - 1, 0, d - 1);
        DecompositionSolver solver =
                new LUDecomposition(spread, FLAT * spread.getTrace() + Double.MIN_NORMAL).getSolver();
        if (!solver.isNonSingular() || (axisymmetric && means[1] * means[1] < spread.getEntry(1, 1))) {
            return Optional.empty();
        }
        RealMatrix slopes = solver.solve(all.getSubMatrix(0, d - 1, d, 2 * d - 1));
        IntStream.range(0, axisymmetric ? d : 0).forEach(c -> slopes.addToEntry(1, c, means[d + c] / means[1]));
        return Optional.of(slopes);
    }

    private double divergence(List<RealMatrix> gradients) {
        double squares = 0;
        for (RealMatrix slopes : gradients) {
            double sum = 0;
            for (int c = 0; c < axes.size(); c++) {
                sum += Integer.signum(axes.get(c)) * slopes.getEntry(Math.abs(axes.get(c)) - 1, c);
            }
            squares += sum * sum;
        }
        return squares;
    }

    /** Changes velocities that were read along some axes with the plain orientation, in place. */
    public void mend(double[] velocities, double[][] along) {
        RealMatrix turn = MatrixUtils.createRealMatrix(along);
        Turns.toWorld(
                turn.transpose()
                        .multiply(MatrixUtils.createRealMatrix(directions()))
                        .multiply(turn)
                        .getData(),
                velocities);
    }

    /** The unit vector of each component. */
    public double[][] directions() {
        double[][] directions = new double[axes.size()][axes.size()];
        IntStream.range(0, axes.size())
                .forEach(c -> directions[c][Math.abs(axes.get(c)) - 1] = Integer.signum(axes.get(c)));
        return directions;
    }

    /** What is wrong with a file that has it. */
    public String fault() {
        boolean swapped = IntStream.range(0, axes.size()).anyMatch(c -> Math.abs(axes.get(c)) != c + 1);
        String reversed = IntStream.range(0, axes.size())
                .filter(c -> axes.get(c) < 0)
                .mapToObj(c -> "uvw".substring(c, c + 1))
                .collect(Collectors.joining(" and "));
        String sign = reversed + " has the wrong sign";
        return !swapped ? sign : "components or axes are swapped" + (reversed.isEmpty() ? "" : ", and " + sign);
    }

    /** As a problem file has it. */
    public String text() {
        return axes.stream()
                .map(axis -> (axis < 0 ? "\"-" : "\"") + "xyz".charAt(Math.abs(axis) - 1) + '"')
                .collect(Collectors.joining(", ", "[", "]"));
    }
}

package brinkopt.io.data.formats;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a file of measurements is read. A column is a name or a number from one, as text.
 *
 * @param columns those of the position and then of the velocity; empty to go by the header
 * @param components those of the velocity that were measured. The others are read as zero
 * @param validColumns columns that are positive in usable rows; null to go by the header
 * @param invalidColumns columns that are zero in usable rows; null to go by the header
 * @param zeroIsMissing whether a velocity of exactly zero marks a gap; null to go by the file's kind
 * @param array the velocity's array in a VTK or NumPy file; null to go by the names
 * @param maxDistance how far scattered rows reach; zero to go by their spacing
 * @param venc for each component the speed at which its phase wraps, in the file's units; empty if none does
 * @param scalar a pattern for the name of the one number that is read in the place of a velocity, or null
 * @param held the arrays in memory that some paths stand for
 */
public record DataOptions(
        List<String> columns,
        List<Integer> components,
        @Nullable List<String> validColumns,
        @Nullable List<String> invalidColumns,
        Decimal decimal,
        @Nullable Boolean zeroIsMissing,
        @Nullable String array,
        Frame frame,
        double maxDistance,
        double[] venc,
        @Nullable String scalar,
        Map<Path, HeldFile> held) {

    /** The decimal mark. With one that is given, the other may group thousands. */
    public enum Decimal {
        AUTO,
        POINT,
        COMMA
    }

    /**
     * From the file's coordinates to the mesh's: y is mirrored if it points down, then all is scaled and shifted.
     *
     * @param axisymmetric whether rows below the x axis then count as their mirror images
     */
    public record Frame(double scale, double velocityScale, double[] offset, boolean yDown, boolean axisymmetric) {
        /** The same directions, mirrored like the file. */
        public double[][] mirrored(double[][] axes) {
            return Arrays.stream(axes)
                    .map(axis -> IntStream.range(0, axis.length)
                            .mapToDouble(k -> yDown && k == 1 ? -axis[k] : axis[k])
                            .toArray())
                    .toArray(double[][]::new);
        }

        public static Frame none(int dimension) {
            return new Frame(1, 1, new double[dimension], false, false);
        }

        public void apply(double[] positions, double[] velocities) {
            int d = offset.length;
            for (int at = 0; at < positions.length; at += d) {
                for (int axis = 0; axis < d; axis++) {
                    double sign = yDown && axis == 1 ? -1 : 1;
                    positions[at + axis] = sign * scale * positions[at + axis] + offset[axis];
                    velocities[at + axis] *= sign * velocityScale;
                }
            }
        }
    }

    /** For one number at each position, which is read as the velocity along x. */
    public static DataOptions ofScalar(String names, List<String> columns, Frame frame, Map<Path, HeldFile> held) {
        return new DataOptions(
                columns, List.of(0), null, null, Decimal.AUTO, false, null, frame, 0, new double[0], names, held);
    }

    /** For an image of one number beside the velocities, whose flags do not count. */
    public DataOptions ofImage(String names) {
        return new DataOptions(
                List.of(),
                List.of(0),
                List.of(),
                List.of(),
                decimal,
                false,
                null,
                new Frame(frame.scale, 1, frame.offset, frame.yDown, false),
                0,
                new double[0],
                names,
                held);
    }

    /** The numbers that a row has at least. */
    int numbers() {
        return dimension() + components.size();
    }

    /** Of the columns that a user lists, those that count. They are those of the components, or else of all. */
    int[] measured(int[] columns) {
        return columns.length == numbers() ? columns : ofAll(columns);
    }

    /** Of the columns of the position and the whole velocity, those that count. */
    int[] ofAll(int[] columns) {
        int d = dimension();
        return IntStream.concat(IntStream.range(0, d), components.stream().mapToInt(c -> d + c))
                .map(k -> columns[k])
                .toArray();
    }

    public int dimension() {
        return frame.offset.length;
    }
}

package brinkopt.formula;

import brinkopt.error.InputException;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** A scalar or vector function of position. */
public interface Field {
    /** Whether it is known to be zero everywhere. */
    default boolean isZero() {
        return false;
    }

    /** Its value, if it is a scalar that is known to be the same everywhere. */
    default OptionalDouble constant() {
        return OptionalDouble.empty();
    }

    /** Evaluates a field on one thread. */
    @FunctionalInterface
    interface Sampler {
        /** values[c][i] is component c at the point (points[0][i], points[1][i], ...), for i below count. */
        void sample(double[][] points, int count, double[][] values);

        /** A scalar field at one point. */
        default double at(double[] point) {
            double[][] value = new double[1][1];
            sample(column(point), 1, value);
            return value[0][0];
        }
    }

    /** One point, as samplers take theirs. */
    static double[][] column(double[] point) {
        return Arrays.stream(point).mapToObj(x -> new double[] {x}).toArray(double[][]::new);
    }

    /** The problem-file key that messages call it by. */
    String name();

    int components();

    /** A sampler with its own scratch space, for up to {@code capacity} points a call. */
    Sampler sampler(int capacity);

    /** Whether NaN means that nothing was measured at a point, and so is no error. */
    default boolean hasGaps() {
        return false;
    }

    /** Throws unless the components from row {@code first} on are finite at every point. */
    default void requireFinite(double[][] points, int count, double[][] values, int first) {
        for (int c = 0; c < components(); c++) {
            double[] row = values[first + c];
            // One SIMD product clears nearly every row.
            boolean finite = Double.isFinite(Kernels.FASTEST.dot(row, 0, row, 0, count));
            for (int i = 0; !finite && i < count; i++) {
                if (!Double.isFinite(row[i])) {
                    int at = i;
                    double[] point =
                            Arrays.stream(points).mapToDouble(axis -> axis[at]).toArray();
                    String which = components() > 1 ? "component " + (c + 1) + " " : "";
                    throw new InputException(name() + ": " + which + "gives " + row[i] + " at " + Text.point(point));
                }
            }
        }
    }

    /** A sampler that refuses values that are not finite. */
    default Sampler checkedSampler(int capacity) {
        return join(List.of(this), capacity);
    }

    /**
     * A checked sampler of the components of several fields, one after the other. Formulas are compiled together, so
     * that what they share is computed once.
     */
    static Sampler join(List<Field> fields, int capacity) {
        List<Expression> formulas = new ArrayList<>();
        List<Integer> formulaRows = new ArrayList<>();
        List<Sampler> parts = new ArrayList<>();
        int row = 0;
        for (Field field : fields) {
            int[] rows = IntStream.range(row, row + field.components()).toArray();
            if (field instanceof FormulaField formula) {
                formulas.addAll(formula.expressions());
                Arrays.stream(rows).forEach(formulaRows::add);
            } else {
                parts.add(into(rows, field.sampler(capacity)));
            }
            row += rows.length;
        }
        parts.add(into(formulaRows.stream().mapToInt(i -> i).toArray(), new Tape(formulas).sampler(capacity)));
        return (points, count, values) -> {
            for (Sampler part : parts) {
                part.sample(points, count, values);
            }
            int first = 0;
            for (Field field : fields) {
                if (!field.hasGaps()) {
                    field.requireFinite(points, count, values, first);
                }
                first += field.components();
            }
        };
    }

    private static Sampler into(int[] rows, Sampler sampler) {
        double[][] chosen = new double[rows.length][];
        return (points, count, values) -> {
            for (int c = 0; c < rows.length; c++) {
                chosen[c] = values[rows[c]];
            }
            sampler.sample(points, count, chosen);
        };
    }
}

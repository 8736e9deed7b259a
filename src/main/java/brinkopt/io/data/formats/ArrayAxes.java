package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.runtime.Notes;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The positions of an array's elements. Each coordinate is given for all of them, or along one index, or once.
 *
 * @param shape the array's, without axes of length one
 * @param orders the ways in which the coordinates could run along its indices, the usual one first
 */
record ArrayAxes(int[] shape, List<Coordinate> coordinates, List<String> orders) {
    /** The coordinate of each index, in 2D and 3D: as meshgrid makes them with "xy" or "ij", or as images have them. */
    private static final List<String> ORDERS =
            List.of("yx", "xy", "xyz", "yxz", "zyx", "xz", "zx", "yz", "zy", "x", "y", "z");

    /** Another order than the usual is taken if its flow has below this share of the squared divergence. */
    private static final double CLEARLY_LESS = 0.25;

    /** Differences span this share of an axis, so that noise hardly enters them. */
    private static final int STENCILS = 8;

    /** Reads a coordinate's values, of which it has one, or those of an axis, or else one for each element. */
    record Coordinate(int count, boolean isAxis, Consumer<NamedArray.Sink> values) {
        double[] toArray() {
            double[] all = new double[count];
            values.accept((index, value) -> all[index] = value);
            return all;
        }
    }

    static boolean fit(NamedArray component, List<NamedArray> position) {
        return !orders(component, position).isEmpty();
    }

    static ArrayAxes of(NamedArray component, List<NamedArray> position) {
        List<String> orders = orders(component, position);
        if (orders.isEmpty()) {
            throw new InputException("the positions "
                    + position.stream().map(NamedArray::describe).collect(Collectors.joining(", "))
                    + " do not fit the velocity " + component.describe() + " in " + position.size()
                    + "D; save positions of its shape, or one for each index");
        }
        return new ArrayAxes(
                component.squeezed(),
                position.stream()
                        .map(array -> new Coordinate(array.count(), !isFull(array, component), array::read))
                        .toList(),
                orders);
    }

    /** Without arrays of positions the indices are those of x, y and z, as the spacing lists them. */
    static ArrayAxes even(NamedArray component, double[] origin, double[] spacing) {
        int[] shape = component.squeezed();
        if (shape.length != spacing.length) {
            throw new InputException("the velocity " + component.describe() + " is no grid in " + spacing.length + "D");
        }
        return new ArrayAxes(
                shape,
                IntStream.range(0, shape.length)
                        .mapToObj(axis -> new Coordinate(
                                shape[axis],
                                true,
                                sink -> IntStream.range(0, shape[axis])
                                        .forEach(k -> sink.put(k, origin[axis] + k * spacing[axis]))))
                        .toList(),
                List.of("xyz".substring(0, shape.length)));
    }

    private static boolean isFull(NamedArray coordinate, NamedArray component) {
        return Arrays.equals(coordinate.squeezed(), component.squeezed());
    }

    private static List<String> orders(NamedArray component, List<NamedArray> position) {
        if (position.stream().allMatch(array -> isFull(array, component) || array.squeezed().length == 0)) {
            return List.of("");
        }
        return ORDERS.stream()
                .filter(order -> order.length() == component.squeezed().length
                        && order.chars().allMatch(letter -> letter - 'x' < position.size())
                        && IntStream.range(0, position.size())
                                .allMatch(axis -> runsAlong(position.get(axis), component, order.indexOf('x' + axis))))
                .toList();
    }

    /** Whether a coordinate can run along an index, or be constant for -1. A sparse meshgrid shows its own index. */
    private static boolean runsAlong(NamedArray coordinate, NamedArray component, int index) {
        int[] own = coordinate.shape();
        int[] whole = component.shape();
        if (index < 0) {
            return coordinate.squeezed().length == 0;
        }
        int axis = IntStream.range(0, whole.length).filter(k -> whole[k] != 1).toArray()[index];
        return Arrays.equals(coordinate.squeezed(), new int[] {whole[axis]})
                && (own.length != whole.length || own[axis] == whole[axis]);
    }

    /** Puts the positions beside the velocities, which tell the order if all their components are there. */
    void place(Columns columns, boolean complete, Notes notes) {
        String order = orders.get(0);
        if (orders.size() > 1) {
            ToDoubleFunction<String> divergence = one -> complete ? divergence(one, columns.velocities()) : 0;
            String least =
                    orders.stream().min(Comparator.comparingDouble(divergence)).orElseThrow();
            order = divergence.applyAsDouble(least) < CLEARLY_LESS * divergence.applyAsDouble(order) ? least : order;
            notes.accept(
                    "its axes are equally long, so the shape does not tell their order; the velocity is taken as u["
                            + String.join(", ", order.split("", 0)) + "]"
                            + (order.equals(orders.get(0)) ? "" : ", in which it has the least divergence")
                            + ". Positions from numpy.meshgrid leave no doubt");
        }
        int count = Arrays.stream(shape).reduce(1, (a, b) -> a * b);
        for (int axis = 0; axis < coordinates.size(); axis++) {
            int column = axis;
            Coordinate coordinate = coordinates.get(axis);
            if (coordinate.isAxis) {
                double[] line = coordinate.toArray();
                int stride = stride(order.indexOf('x' + axis));
                for (int row = 0; row < count; row++) {
                    columns.put(axis, row, line[row / stride % line.length]);
                }
            } else {
                coordinate.values.accept((row, value) -> columns.put(column, row, value));
            }
        }
    }

    private int stride(int index) {
        return Arrays.stream(shape).skip(index + 1L).reduce(1, (a, b) -> a * b);
    }

    /** The mean square of the divergence on a coarse grid, if the indices had this order. */
    private double divergence(String order, double[] velocities) {
        int d = coordinates.size();
        double[][] lines = coordinates.stream().map(Coordinate::toArray).toArray(double[][]::new);
        int[] widths =
                Arrays.stream(shape).map(size -> Math.max(1, size / STENCILS)).toArray();
        double sum = 0;
        int places = 0;
        for (int place = 0; place < Math.pow(STENCILS, shape.length); place++) {
            int[] at = new int[shape.length];
            int row = 0;
            for (int index = 0, rest = place; index < shape.length; index++, rest /= STENCILS) {
                at[index] = (int) ((long) (rest % STENCILS) * (shape[index] - 1 - widths[index]) / (STENCILS - 1));
                row += at[index] * stride(index);
            }
            double divergence = 0;
            for (int index = 0; index < shape.length; index++) {
                int axis = order.charAt(index) - 'x';
                divergence +=
                        (velocities[(row + widths[index] * stride(index)) * d + axis] - velocities[row * d + axis])
                                / (lines[axis][at[index] + widths[index]] - lines[axis][at[index]]);
            }
            sum += Double.isFinite(divergence) ? divergence * divergence : 0;
            places += Double.isFinite(divergence) ? 1 : 0;
        }
        return sum / Math.max(1, places);
    }
}

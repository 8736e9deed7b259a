package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/**
 * Listed points and cells, which are read when they are needed.
 *
 * @param points three coordinates for each
 * @param cells in one list, or in one for each kind
 * @param types VTK's number for each cell's shape; empty where the file has none
 */
record Unstructured(Supplier<Numbers> points, Supplier<List<Cells>> cells, Supplier<int[]> types) implements Geometry {
    /** The VTK types of the linear and the quadratic simplex, by dimension. */
    private static final int[][] SIMPLICES = {{5, 22}, {10, 24}};

    /** The points of cells, one after the other, and the index at which each cell's points end. */
    record Cells(int[] nodes, int[] ends) {}

    static InputException misfit() {
        return new InputException("its connectivity does not fit its cells and points");
    }

    @Override
    public int count(boolean ofCells) {
        return Samples.limited(
                ofCells
                        ? cells.get().stream()
                                .mapToDouble(list -> list.ends.length)
                                .sum()
                        : (double) points.get().count() / 3);
    }

    @Override
    public double[] positions(boolean ofCells) {
        long count = count(false);
        double[] corners = points.get().expecting(3 * count).toArray();
        return ofCells
                ? cells.get().stream()
                        .flatMapToDouble(list -> Arrays.stream(centres(list, corners)))
                        .toArray()
                : corners;
    }

    private static double[] centres(Cells list, double[] corners) {
        requirePoints(list, corners.length / 3);
        double[] centres = new double[3 * list.ends.length];
        for (int cell = 0, start = 0; cell < list.ends.length; start = list.ends[cell++]) {
            int end = list.ends[cell];
            if (end <= start || end > list.nodes.length) {
                throw misfit();
            }
            for (int axis = 0; axis < 3; axis++) {
                for (int k = start; k < end; k++) {
                    centres[3 * cell + axis] += corners[3 * list.nodes[k] + axis] / (end - start);
                }
            }
        }
        return centres;
    }

    private static void requirePoints(Cells list, int count) {
        if (Arrays.stream(list.nodes).anyMatch(node -> node < 0 || node >= count)) {
            throw misfit();
        }
    }

    @Override
    public Samples withSimplices(Samples bare) {
        int d = bare.dimension();
        int[] shapes = types.get();
        for (int order = 0; order < 2 && shapes.length > 0; order++) {
            int type = SIMPLICES[d - 2][order];
            if (Arrays.stream(shapes).allMatch(shape -> shape == type)) {
                int nodes = order == 0 ? d + 1 : (d + 1) * (d + 2) / 2;
                List<Cells> lists = cells.get();
                if (lists.size() != 1 || lists.get(0).nodes.length != (long) nodes * shapes.length) {
                    throw misfit();
                }
                requirePoints(lists.get(0), bare.count());
                return new Samples(d, bare.positions(), bare.velocities(), bare.place(), lists.get(0).nodes, nodes);
            }
        }
        return bare;
    }
}

package brinkopt.mesh;

import brinkopt.runtime.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Voxels, or in the plane pixels, whose first index runs fastest.
 *
 * @param axes unit vectors along the indices
 * @param origin the middle of the first voxel, in the coordinates along those
 */
public record Grid(double[][] axes, double[] origin, double[] spacing, int[] sizes) {
    public int dimension() {
        return sizes.length;
    }

    public int count() {
        return stride(dimension());
    }

    public int stride(int axis) {
        return axis == 0 ? 1 : stride(axis - 1) * sizes[axis - 1];
    }

    public int index(int voxel, int axis) {
        return voxel / stride(axis) % sizes[axis];
    }

    /** The side of a cube with a voxel's volume. */
    public double side() {
        return Math.pow(Arrays.stream(spacing).reduce(1, (a, b) -> a * b), 1.0 / dimension());
    }

    public double[] position(int voxel) {
        double[] point = new double[dimension()];
        Arrays.setAll(point, axis -> origin[axis] + index(voxel, axis) * spacing[axis]);
        Turns.toWorld(axes, point);
        return point;
    }

    /** Along an axis, the index of the point whose numbers start at a place, with its fraction. */
    public double place(int axis, double[] points, int at) {
        return (Turns.along(axes[axis], points, at) - origin[axis]) / spacing[axis];
    }

    /** The voxel that holds that point, or -1. */
    public int voxel(double[] points, int at) {
        int voxel = 0;
        for (int axis = 0; axis < dimension(); axis++) {
            double index = Math.rint(place(axis, points, at));
            if (!(index >= 0 && index < sizes[axis])) {
                return -1;
            }
            voxel += ((int) index) * stride(axis);
        }
        return voxel;
    }

    /** The next voxel along an axis, backwards or forwards; at the border, the voxel itself. */
    public int next(int voxel, int axis, int sense) {
        int index = index(voxel, axis) + sense;
        return index < 0 || index >= sizes[axis] ? voxel : voxel + sense * stride(axis);
    }

    /** The part that holds some voxels, with a margin where there is room. */
    public Grid around(BitSet voxels, int margin) {
        double[] start = origin.clone();
        int[] counts = sizes.clone();
        IntStream.range(0, dimension()).forEach(axis -> {
            IntSummaryStatistics range =
                    voxels.stream().map(voxel -> index(voxel, axis)).summaryStatistics();
            int first = Math.max(0, range.getMin() - margin);
            start[axis] += first * spacing[axis];
            counts[axis] = Math.min(sizes[axis] - 1, range.getMax() + margin) - first + 1;
        });
        return new Grid(axes, start, spacing, counts);
    }

    public BitSet where(IntPredicate test) {
        BitSet found = new BitSet();
        IntStream.range(0, count()).filter(test).forEach(found::set);
        return found;
    }

    /** With all voxels that lie within so many steps across faces. */
    public BitSet grown(BitSet voxels, int steps) {
        BitSet all = (BitSet) voxels.clone();
        voxels.stream()
                .forEach(voxel ->
                        IntStream.range(0, 2 * dimension()).forEach(k -> all.set(next(voxel, k / 2, 2 * (k % 2) - 1))));
        return steps > 1 ? grown(all, steps - 1) : all;
    }

    /** The parts of a set that hang together across faces, the largest first. */
    public List<int[]> pieces(BitSet voxels) {
        BitSet left = (BitSet) voxels.clone();
        List<int[]> pieces = new ArrayList<>();
        for (int seed = left.nextSetBit(0); seed >= 0; seed = left.nextSetBit(seed)) {
            IntList piece = new IntList();
            piece.add(seed);
            left.clear(seed);
            for (int k = 0; k < 2 * dimension() * piece.size(); k++) {
                int other = next(piece.get(k / (2 * dimension())), k / 2 % dimension(), 2 * (k % 2) - 1);
                if (left.get(other)) {
                    left.clear(other);
                    piece.add(other);
                }
            }
            pieces.add(piece.toArray());
        }
        pieces.sort(Comparator.comparingInt(piece -> -piece.length));
        return pieces;
    }
}

package brinkopt.sparse;

import static brinkopt.sparse.SimdKernels.FOUR;
import static brinkopt.sparse.SimdKernels.all;
import static brinkopt.sparse.SimdKernels.load;
import static brinkopt.sparse.SimdSingleKernels.allSingle;
import static brinkopt.sparse.SimdSingleKernels.load;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;

/** Each component has a sum of its own, of which two lanes count. */
final class SimdBlockKernels extends BlockKernels {
    /** From place 4 - 2 c on, ones in the lanes of component c. */
    private static final double[] LANES = {0, 0, 0, 0, 1, 1, 0, 0};

    private static final float[] SINGLE_LANES = {0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0};

    @Override
    public void addLying(BlockCsr a, double factor, Slice x, Slice y, int from, int to) {
        if (x.offset() > 0) {
            super.addLying(a, factor, x, y, from, to);
        } else if (a.length() == 2) {
            addLyingPairs(a, factor, x.data(), y, from, to);
        } else {
            addLyingTriples(a, factor, x.data(), y, from, to);
        }
    }

    private static void addLyingPairs(BlockCsr a, double factor, double[] x, Slice y, int from, int to) {
        int[] starts = a.blocks().starts();
        int[] indices = a.blocks().indices();
        double[] values = a.blocks().values();
        double[] lanes = new double[8];
        for (int i = from, k = starts[from]; i < to; i++) {
            DoubleVector first = DoubleVector.zero(FOUR);
            DoubleVector second = first;
            for (int end = starts[i + 1]; k < end; k++) {
                DoubleVector node = load(x, 4 * indices[k]);
                first = node.fma(all(values[2 * k]), first);
                second = node.fma(all(values[2 * k + 1]), second);
            }
            first.intoArray(lanes, 0);
            second.intoArray(lanes, 4);
            y.data()[y.offset() + 2 * i] += factor * (lanes[0] + lanes[6]);
            y.data()[y.offset() + 2 * i + 1] += factor * (lanes[1] + lanes[7]);
        }
    }

    private static void addLyingTriples(BlockCsr a, double factor, double[] x, Slice y, int from, int to) {
        int[] starts = a.blocks().starts();
        int[] indices = a.blocks().indices();
        double[] values = a.blocks().values();
        double[] lanes = new double[12];
        for (int i = from, k = starts[from], v = 3 * k; i < to; i++) {
            DoubleVector first = DoubleVector.zero(FOUR);
            DoubleVector second = first;
            DoubleVector third = first;
            for (int end = starts[i + 1]; k < end; k++, v += 3) {
                int at = 2 * a.length() * indices[k];
                DoubleVector node = load(x, at);
                first = node.fma(all(values[v]), first);
                second = node.fma(all(values[v + 1]), second);
                third = load(x, at + 2).fma(all(values[v + 2]), third);
            }
            first.intoArray(lanes, 0);
            second.intoArray(lanes, 4);
            third.intoArray(lanes, 8);
            y.data()[y.offset() + 2 * i] += factor * (lanes[0] + lanes[6] + lanes[10]);
            y.data()[y.offset() + 2 * i + 1] += factor * (lanes[1] + lanes[7] + lanes[11]);
        }
    }

    @Override
    public void standing(BlockCsr a, double factor, double[] x, Slice b, Slice y, int from, int to) {
        if (b.offset() > 0 || y.offset() > 0) {
            super.standing(a, factor, x, b, y, from, to);
        } else if (a.length() == 2) {
            standingPairs(a, factor, x, b.data(), y.data(), from, to);
        } else {
            standingTriples(a, factor, x, b.data(), y.data(), from, to);
        }
    }

    private static void standingPairs(BlockCsr a, double factor, double[] x, double[] b, double[] y, int from, int to) {
        int[] starts = a.blocks().starts();
        int[] indices = a.blocks().indices();
        double[] values = a.blocks().values();
        DoubleVector low = load(LANES, 4).fma(all(factor), all(0));
        DoubleVector high = load(LANES, 2).fma(all(factor), all(0));
        for (int i = from, k = starts[from]; i < to; i++) {
            DoubleVector first = DoubleVector.zero(FOUR);
            DoubleVector second = first;
            for (int end = starts[i + 1]; k < end; k++) {
                int at = SixWide.place(2, indices[k]);
                first = load(x, at + MARGIN).fma(all(values[2 * k]), first);
                second = load(x, at + MARGIN - 2).fma(all(values[2 * k + 1]), second);
            }
            second.fma(high, first.fma(low, load(b, 4 * i))).intoArray(y, 4 * i);
        }
    }

    private static void standingTriples(
            BlockCsr a, double factor, double[] x, double[] b, double[] y, int from, int to) {
        int[] starts = a.blocks().starts();
        int[] indices = a.blocks().indices();
        double[] values = a.blocks().values();
        DoubleVector low = load(LANES, 4).fma(all(factor), all(0));
        DoubleVector high = load(LANES, 2).fma(all(factor), all(0));
        for (int i = from, k = starts[from], v = 3 * k; i < to; i++) {
            DoubleVector first = DoubleVector.zero(FOUR);
            DoubleVector second = first;
            DoubleVector third = first;
            for (int end = starts[i + 1]; k < end; k++, v += 3) {
                int at = SixWide.place(2, indices[k]);
                DoubleVector behind = load(x, at + MARGIN - 2);
                first = load(x, at + MARGIN).fma(all(values[v]), first);
                second = behind.fma(all(values[v + 1]), second);
                third = behind.fma(all(values[v + 2]), third);
            }
            first = second.fma(high, first.fma(low, load(b, 6 * i)));
            third.fma(high, load(b, 6 * i + 2)).intoArray(y, 6 * i + 2);
            first.intoArray(y, 6 * i);
        }
    }

    /** Spare lanes overlap the next rows, and get b's values. So a range's last row is left to the plain loop. */
    @Override
    public void standing(
            BlockCsr a, float[] values, float factor, float[] x, SingleSlice b, SingleSlice y, int from, int to) {
        int split = b.offset() > 0 || y.offset() > 0 ? from : Math.max(from, to - 1);
        if (a.length() == 2) {
            standingPairs(a, values, factor, x, b.data(), y.data(), from, split);
        } else {
            standingTriples(a, values, factor, x, b.data(), y.data(), from, split);
        }
        super.standing(a, values, factor, x, b, y, split, to);
    }

    private static void standingPairs(
            BlockCsr a, float[] values, float factor, float[] x, float[] b, float[] y, int from, int to) {
        int[] starts = a.blocks().starts();
        int[] indices = a.blocks().indices();
        FloatVector low = load(SINGLE_LANES, 4).fma(allSingle(factor), allSingle(0));
        FloatVector high = load(SINGLE_LANES, 2).fma(allSingle(factor), allSingle(0));
        FloatVector next = load(b, 4 * from);
        for (int i = from, k = starts[from]; i < to; i++) {
            FloatVector first = allSingle(0);
            FloatVector second = first;
            for (int end = starts[i + 1]; k < end; k++) {
                int at = SixWide.place(2, indices[k]);
                first = load(x, at + MARGIN).fma(allSingle(values[2 * k]), first);
                second = load(x, at + MARGIN - 2).fma(allSingle(values[2 * k + 1]), second);
            }
            first = second.fma(high, first.fma(low, next));
            next = load(b, 4 * i + 4);
            first.intoArray(y, 4 * i);
        }
    }

    private static void standingTriples(
            BlockCsr a, float[] values, float factor, float[] x, float[] b, float[] y, int from, int to) {
        int[] starts = a.blocks().starts();
        int[] indices = a.blocks().indices();
        FloatVector low = load(SINGLE_LANES, 4).fma(allSingle(factor), allSingle(0));
        FloatVector middle = load(SINGLE_LANES, 2).fma(allSingle(factor), allSingle(0));
        FloatVector high = load(SINGLE_LANES, 0).fma(allSingle(factor), allSingle(0));
        FloatVector next = load(b, 6 * from);
        for (int i = from, k = starts[from], v = 3 * k; i < to; i++) {
            FloatVector first = allSingle(0);
            FloatVector second = first;
            FloatVector third = first;
            for (int end = starts[i + 1]; k < end; k++, v += 3) {
                int at = SixWide.place(2, indices[k]);
                first = load(x, at + MARGIN).fma(allSingle(values[v]), first);
                second = load(x, at + MARGIN - 2).fma(allSingle(values[v + 1]), second);
                third = load(x, at + MARGIN - 4).fma(allSingle(values[v + 2]), third);
            }
            first = third.fma(high, second.fma(middle, first.fma(low, next)));
            next = load(b, 6 * i + 6);
            first.intoArray(y, 6 * i);
        }
    }
}

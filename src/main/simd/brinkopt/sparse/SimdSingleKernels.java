package brinkopt.sparse;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Single precision on three to eight interleaved vectors, which fit one register. Its spare lanes overlap the next
 * rows, and get the values of the operand that y may be. The last rows of a range are left to the plain loops, since
 * the rows after them are another thread's.
 */
final class SimdSingleKernels extends SingleKernels {
    private static final VectorSpecies<Float> EIGHT = FloatVector.SPECIES_256;

    /** From place 8 - w on, w ones and then zeros. */
    private static final float[] LANES = {1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0};

    /** The loops save the offsets, so they take only vectors that come first in their arrays. */
    private static int lastWhole(Rows a, int offsets, int from, int to) {
        return a.width() < 3 || a.width() > 8 || offsets != 0 ? from : Math.max(from, to - 7 / a.width());
    }

    @Override
    public void multiply(Rows a, Product product, SingleSlice x, SingleSlice y, int from, int to) {
        int split = lastWhole(a, x.offset() | y.offset() | product.b().offset(), from, to);
        if (split > from) {
            multiplyWhole(a, product, x.data(), y.data(), from, split);
        }
        super.multiply(a, product, x, y, split, to);
    }

    private static void multiplyWhole(Rows a, Product product, float[] x, float[] y, int from, int to) {
        int[] starts = a.pattern().starts();
        int[] indices = a.pattern().indices();
        float[] values = a.values();
        float[] b = product.b().data();
        int width = a.width();
        int stride = product.stride();
        FloatVector factor = load(LANES, 8 - width).fma(allSingle(product.factor()), allSingle(0));
        FloatVector next = load(b, from * stride);
        for (int i = from, k = starts[from]; i < to; i++) {
            FloatVector sum = FloatVector.zero(EIGHT);
            for (int end = starts[i + 1]; k < end; k++) {
                sum = load(x, width * indices[k]).fma(allSingle(values[k]), sum);
            }
            sum = sum.fma(factor, next);
            next = load(b, stride * (i + 1));
            sum.intoArray(y, width * i);
        }
    }

    @Override
    public void relax(Rows a, Sweep sweep, SingleSlice x, SingleSlice y, int from, int to) {
        int offsets = sweep.b().offset()
                | sweep.z().offset()
                | sweep.inverseDiagonal().offset();
        int split = lastWhole(a, offsets | x.offset() | y.offset(), from, to);
        if (split > from) {
            relaxWhole(a, sweep, x.data(), y.data(), from, split);
        }
        super.relax(a, sweep, x, y, split, to);
    }

    private static void relaxWhole(Rows a, Sweep sweep, float[] x, float[] y, int from, int to) {
        int[] starts = a.pattern().starts();
        int[] indices = a.pattern().indices();
        float[] values = a.values();
        float[] b = sweep.b().data();
        float[] z = sweep.z().data();
        float[] diagonal = sweep.inverseDiagonal().data();
        int width = a.width();
        FloatVector own = load(LANES, 8 - width);
        FloatVector step = own.fma(allSingle(sweep.step()), allSingle(0));
        FloatVector keep = own.fma(allSingle(sweep.keep()), allSingle(0));
        FloatVector older = own.fma(allSingle(sweep.older() - 1), allSingle(1));
        FloatVector next = load(z, width * from);
        for (int i = from, k = starts[from]; i < to; i++) {
            FloatVector sum = FloatVector.zero(EIGHT);
            for (int end = starts[i + 1]; k < end; k++) {
                sum = load(x, width * indices[k]).fma(allSingle(values[k]), sum);
            }
            int at = width * i;
            FloatVector rest = load(x, at).fma(keep, next.fma(older, allSingle(0)));
            sum = sum.fma(allSingle(-1), load(b, at)).fma(allSingle(diagonal[i]).fma(step, allSingle(0)), rest);
            next = load(z, at + width);
            sum.intoArray(y, at);
        }
    }

    static FloatVector load(float[] data, int at) {
        return FloatVector.fromArray(EIGHT, data, at);
    }

    static FloatVector allSingle(float value) {
        return FloatVector.broadcast(EIGHT, value);
    }
}

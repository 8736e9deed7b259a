package brinkopt.sparse;

import brinkopt.model.Rows;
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

    private static int lastWhole(Rows a, int from, int to) {
        return a.width() < 3 || a.width() > 8 ? from : Math.max(from, to - 7 / a.width());
    }

    @Override
    public void multiply(Rows a, Product product, SingleSlice x, SingleSlice y, int from, int to) {
        int split = lastWhole(a, from, to);
        if (split > from) {
            multiplyWhole(a, product, x, y, from, split);
        }
        super.multiply(a, product, x, y, split, to);
    }

    private static void multiplyWhole(Rows a, Product product, SingleSlice x, SingleSlice y, int from, int to) {
        int[] starts = a.pattern().starts();
        int[] indices = a.pattern().indices();
        float[] values = a.values();
        float[] in = x.data();
        float[] b = product.b().data();
        float[] out = y.data();
        int width = a.width();
        int base = x.offset();
        int added = product.b().offset() + from * product.stride();
        FloatVector factor = load(LANES, 8 - width).fma(allSingle(product.factor()), allSingle(0));
        FloatVector next = load(b, added);
        for (int i = from, k = starts[from]; i < to; i++) {
            FloatVector sum = FloatVector.zero(EIGHT);
            for (int end = starts[i + 1]; k < end; k++) {
                sum = load(in, base + width * indices[k]).fma(allSingle(values[k]), sum);
            }
            sum = sum.fma(factor, next);
            added += product.stride();
            next = load(b, added);
            sum.intoArray(out, y.offset() + width * i);
        }
    }

    @Override
    public void relax(Rows a, Sweep sweep, SingleSlice x, SingleSlice y, int from, int to) {
        int split = lastWhole(a, from, to);
        if (split > from) {
            relaxWhole(a, sweep, x, y, from, split);
        }
        super.relax(a, sweep, x, y, split, to);
    }

    private static void relaxWhole(Rows a, Sweep sweep, SingleSlice x, SingleSlice y, int from, int to) {
        int[] starts = a.pattern().starts();
        int[] indices = a.pattern().indices();
        float[] values = a.values();
        float[] in = x.data();
        float[] b = sweep.b().data();
        float[] z = sweep.z().data();
        float[] diagonal = sweep.inverseDiagonal().data();
        int first = sweep.inverseDiagonal().offset();
        int width = a.width();
        int base = x.offset();
        FloatVector own = load(LANES, 8 - width);
        FloatVector step = own.fma(allSingle(sweep.step()), allSingle(0));
        FloatVector keep = own.fma(allSingle(sweep.keep()), allSingle(0));
        FloatVector older = own.fma(allSingle(sweep.older() - 1), allSingle(1));
        FloatVector next = load(z, sweep.z().offset() + width * from);
        for (int i = from, k = starts[from]; i < to; i++) {
            FloatVector sum = FloatVector.zero(EIGHT);
            for (int end = starts[i + 1]; k < end; k++) {
                sum = load(in, base + width * indices[k]).fma(allSingle(values[k]), sum);
            }
            int at = width * i;
            sum = sum.fma(allSingle(-1), load(b, sweep.b().offset() + at)).fma(allSingle(diagonal[first + i]), allSingle(0));
            sum = sum.fma(step, load(in, base + at).fma(keep, next.fma(older, allSingle(0))));
            next = load(z, sweep.z().offset() + at + width);
            sum.intoArray(y.data(), y.offset() + at);
        }
    }

    static FloatVector load(float[] data, int at) {
        return FloatVector.fromArray(EIGHT, data, at);
    }

    static FloatVector allSingle(float value) {
        return FloatVector.broadcast(EIGHT, value);
    }
}

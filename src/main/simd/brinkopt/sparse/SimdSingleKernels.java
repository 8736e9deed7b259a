package brinkopt.sparse;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** All interleaved vectors of a row fit one register. Its spare lanes take in the next rows, and are dropped. */
final class SimdSingleKernels extends SingleKernels {
    private static final VectorSpecies<Float> EIGHT = FloatVector.SPECIES_256;

    @Override
    void sums(Sliced a, float[] x, int first, float[] buffer) {
        if (a.width() > LANES) {
            super.sums(a, x, first, buffer);
        } else {
            wholeRegisters(a, x, first, buffer);
            pack(a.width(), buffer);
        }
    }

    /** One loop for all slices of a window, since the JIT checks the bounds of the arrays before each loop. */
    private static void wholeRegisters(Sliced a, float[] x, int first, float[] buffer) {
        int[] columns = a.columns;
        float[] values = a.values;
        int slice = first >> 2;
        int end = a.starts[slice + 1];
        FloatVector sum0 = FloatVector.zero(EIGHT);
        FloatVector sum1 = sum0;
        FloatVector sum2 = sum0;
        FloatVector sum3 = sum0;
        for (int k = a.starts[slice], last = a.starts[slice + Sliced.WINDOW / 4]; k < last; k += 4) {
            sum0 = load(x, columns[k]).fma(allSingle(values[k]), sum0);
            sum1 = load(x, columns[k + 1]).fma(allSingle(values[k + 1]), sum1);
            sum2 = load(x, columns[k + 2]).fma(allSingle(values[k + 2]), sum2);
            sum3 = load(x, columns[k + 3]).fma(allSingle(values[k + 3]), sum3);
            if (k + 4 == end) {
                int places = a.order[slice];
                sum0.intoArray(buffer, LANES * Sliced.row(places, 0));
                sum1.intoArray(buffer, LANES * Sliced.row(places, 1));
                sum2.intoArray(buffer, LANES * Sliced.row(places, 2));
                sum3.intoArray(buffer, LANES * Sliced.row(places, 3));
                sum0 = FloatVector.zero(EIGHT);
                sum1 = sum0;
                sum2 = sum0;
                sum3 = sum0;
                end = a.starts[++slice + 1];
            }
        }
    }

    /** Each row overwrites the spare lanes of the one before. */
    private static void pack(int width, float[] buffer) {
        for (int from = 0, to = 0; from < LANES * Sliced.WINDOW; from += 2 * LANES, to += 2 * width) {
            FloatVector second = load(buffer, from + LANES);
            load(buffer, from).intoArray(buffer, to);
            second.intoArray(buffer, to + width);
        }
    }

    @Override
    void spread(SingleSlice diagonal, int width, float[] buffer) {
        if (width > LANES) {
            super.spread(diagonal, width, buffer);
            return;
        }
        float[] entries = diagonal.data();
        for (int i = diagonal.offset(), end = i + diagonal.size(), to = buffer.length / 2; i < end; i++, to += width) {
            allSingle(entries[i]).intoArray(buffer, to);
        }
    }

    @Override
    void add(float factor, float[] sums, float share, float[] b, int at, SingleSlice y) {
        int whole = y.size() & -LANES;
        for (int i = 0; i < whole; i += LANES) {
            load(b, at + i)
                    .fma(allSingle(share), load(sums, i).fma(allSingle(factor), allSingle(0)))
                    .intoArray(y.data(), y.offset() + i);
        }
        addFrom(whole, factor, sums, share, b, at, y);
    }

    @Override
    void step(Sweep sweep, float[] buffer, SingleSlice x, SingleSlice y, int at, int from, int to) {
        SingleSlice b = sweep.b();
        SingleSlice z = sweep.z();
        int scales = buffer.length / 2;
        int whole = from + ((to - from) & -LANES);
        for (int i = from; i < whole; i += LANES) {
            FloatVector scale = load(buffer, scales + i).fma(allSingle(sweep.step()), allSingle(0));
            FloatVector rest = load(z.data(), z.offset() + at + i).fma(allSingle(sweep.older()), allSingle(0));
            load(buffer, i)
                    .fma(allSingle(-1), load(b.data(), b.offset() + at + i))
                    .fma(scale, load(x.data(), x.offset() + at + i).fma(allSingle(sweep.keep()), rest))
                    .intoArray(y.data(), y.offset() + at + i);
        }
        super.step(sweep, buffer, x, y, at, whole, to);
    }

    static FloatVector load(float[] data, int at) {
        return FloatVector.fromArray(EIGHT, data, at);
    }

    static FloatVector allSingle(float value) {
        return FloatVector.broadcast(EIGHT, value);
    }
}

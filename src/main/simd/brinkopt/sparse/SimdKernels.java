package brinkopt.sparse;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.jspecify.annotations.Nullable;

/**
 * The kernels on 256-bit vectors. With a second size in use, the JIT would put vectors on the heap. So it does with one
 * that crosses a call that is not inlined, which is why each loop stands whole in its method. An iteration
 * needs no arithmetic but FMA, which leaves less of the library to warm up.
 */
final class SimdKernels extends Kernels {
    static final VectorSpecies<Double> FOUR = DoubleVector.SPECIES_256;

    /** With a stride of zero it stands in for a missing b. A loop that met that case late would be compiled again. */
    private static final Slice ZEROS = Slice.of(new double[6]);

    SimdKernels() {
        super("256-bit SIMD");
    }

    /** Java reports 256-bit integer vectors from AVX2 on, and those processors have FMA. */
    static boolean supported() {
        return VectorSpecies.ofLargestShape(int.class).vectorBitSize() >= 256;
    }

    @Override
    public SingleKernels single() {
        return new SimdSingleKernels();
    }

    @Override
    public BlockKernels blocks() {
        return new SimdBlockKernels();
    }

    @Override
    public void multiply(Csr a, double factor, Slice x, @Nullable Slice b, Slice y, int from, int to) {
        int width = y.size() / a.rows();
        Slice added = b == null ? ZEROS : b;
        int stride = b == null ? 0 : width;
        if (width == 2) {
            TwoWide.multiply(a, factor, x, added, stride, y, from, to);
        } else if (width == 3) {
            OddWide.multiplyThree(a, factor, x, added, stride, y, from, to);
        } else if (width == 4 && leads(x) && leads(added) && leads(y)) {
            FourWide.multiply(a, factor, x.data(), added.data(), stride, y.data(), from, to);
        } else if (width == 6 && leads(x) && leads(added) && leads(y)) {
            SixWide.multiply(a, factor, x.data(), added.data(), stride, y, from, to);
        } else {
            super.multiply(a, factor, x, b, y, from, to);
        }
    }

    @Override
    public void multiplyCoupled(Csr a, double[] mass, double[] free, Slice x, Slice y, int from, int to) {
        int width = y.size() / a.rows();
        if (width == 4 && leads(x) && leads(y)) {
            FourWide.multiplyCoupled(a, mass, free, x.data(), y.data(), from, to);
        } else if (width == 6 && leads(x) && leads(y)) {
            SixWide.multiplyCoupled(a, mass, free, x.data(), y, from, to);
        } else {
            super.multiplyCoupled(a, mass, free, x, y, from, to);
        }
    }

    @Override
    public void addRankOne(RankOne terms, double[] x, double[] y, int from, int to) {
        if (terms.width() == 4) {
            FourWide.addRankOne(terms, x, y, from, to);
        } else if (terms.width() == 6) {
            SixWide.addRankOne(terms, x, y, from, to);
        } else {
            super.addRankOne(terms, x, y, from, to);
        }
    }

    /** The wide loops save the offsets, so they take only vectors that come first in their arrays. */
    private static boolean leads(Slice vector) {
        return vector.offset() == 0 && vector.size() <= SixWide.PLACES;
    }

    /** Two registers that overlap, or are the same. */
    @Override
    public void gather(Slice x, int[] rows, int at, int width, double[] out) {
        for (int i = at, k = 0; k < out.length; i++, k += width) {
            int place = x.offset() + rows[i] * width;
            load(x.data(), place + width - 4).intoArray(out, k + width - 4);
            load(x.data(), place).intoArray(out, k);
        }
    }

    @Override
    public double dot(double[] x, int xAt, double[] y, int yAt, int n) {
        DoubleVector sum = DoubleVector.zero(FOUR);
        int whole = n & -4;
        for (int i = 0; i < whole; i += 4) {
            sum = load(x, xAt + i).fma(load(y, yAt + i), sum);
        }
        double total = sum.reduceLanes(VectorOperators.ADD);
        for (int i = whole; i < n; i++) {
            total += x[xAt + i] * y[yAt + i];
        }
        return total;
    }

    /** Four at a time, whose sums do not wait for each other. A last group repeats the last vector. */
    @Override
    public void dots(double[] x, Slice[] vectors, int from, int n, double[] sums, int at) {
        int whole = n & -4;
        int last = vectors.length - 1;
        for (int k = 0; k <= last; k += 4) {
            Slice a = vectors[k];
            Slice b = vectors[Math.min(k + 1, last)];
            Slice c = vectors[Math.min(k + 2, last)];
            Slice d = vectors[Math.min(k + 3, last)];
            DoubleVector first = DoubleVector.zero(FOUR);
            DoubleVector second = first;
            DoubleVector third = first;
            DoubleVector fourth = first;
            for (int i = 0; i < whole; i += 4) {
                DoubleVector common = load(x, i);
                first = load(a.data(), a.offset() + from + i).fma(common, first);
                second = load(b.data(), b.offset() + from + i).fma(common, second);
                third = load(c.data(), c.offset() + from + i).fma(common, third);
                fourth = load(d.data(), d.offset() + from + i).fma(common, fourth);
            }
            sums[at + k] = first.reduceLanes(VectorOperators.ADD);
            sums[at + Math.min(k + 1, last)] = second.reduceLanes(VectorOperators.ADD);
            sums[at + Math.min(k + 2, last)] = third.reduceLanes(VectorOperators.ADD);
            sums[at + Math.min(k + 3, last)] = fourth.reduceLanes(VectorOperators.ADD);
        }
        for (int i = whole; i < n; i++) {
            for (int k = 0; k <= last; k++) {
                sums[at + k] += x[i] * vectors[k].data()[vectors[k].offset() + from + i];
            }
        }
    }

    /** Three at a time, which keeps more loads from memory under way. */
    @Override
    public void addAll(double[] factors, Slice[] vectors, int from, int n, double[] sum) {
        int whole = n & -4;
        int last = vectors.length - 1;
        for (int k = 0; k <= last; k += 3) {
            Slice a = vectors[k];
            Slice b = vectors[Math.min(k + 1, last)];
            Slice c = vectors[Math.min(k + 2, last)];
            double second = k < last ? factors[k + 1] : 0;
            double third = k + 1 < last ? factors[k + 2] : 0;
            double first = factors[k];
            for (int i = 0; i < whole; i += 4) {
                DoubleVector part = load(a.data(), a.offset() + from + i).fma(all(first), load(sum, i));
                part = load(b.data(), b.offset() + from + i).fma(all(second), part);
                load(c.data(), c.offset() + from + i).fma(all(third), part).intoArray(sum, i);
            }
        }
        for (int k = 0; k <= last; k++) {
            super.axpy(factors[k], vectors[k].data(), vectors[k].offset() + from + whole, sum, whole, n - whole);
        }
    }

    @Override
    public void axpy(double factor, double[] x, int xAt, double[] y, int yAt, int n) {
        int whole = n & -4;
        for (int i = 0; i < whole; i += 4) {
            load(x, xAt + i).fma(all(factor), load(y, yAt + i)).intoArray(y, yAt + i);
        }
        super.axpy(factor, x, xAt + whole, y, yAt + whole, n - whole);
    }

    @Override
    public void addProduct(double[] x, double factor, double[] y, double[] z, double[] out, int n) {
        int whole = n & -4;
        for (int i = 0; i < whole; i += 4) {
            load(y, i).fma(load(z, i), all(-0.0)).fma(all(factor), load(x, i)).intoArray(out, i);
        }
        for (int i = whole; i < n; i++) {
            out[i] = x[i] + factor * (y[i] * z[i]);
        }
    }

    @Override
    public void product(double[] x, int xAt, double[] y, int yAt, double[] out, int n) {
        int whole = n & -4;
        wholeProduct(x, xAt, y, yAt, out, whole);
        for (int i = whole; i < n; i++) {
            out[i] = x[xAt + i] * y[yAt + i];
        }
    }

    /** Apart, so that the first length with a remainder does not have it compiled again. */
    private static void wholeProduct(double[] x, int xAt, double[] y, int yAt, double[] out, int n) {
        for (int i = 0; i < n; i += 4) {
            load(x, xAt + i).fma(load(y, yAt + i), all(-0.0)).intoArray(out, i);
        }
    }

    @Override
    public double largest(double[] x, int at, int n) {
        DoubleVector largest = DoubleVector.zero(FOUR);
        int whole = n & -4;
        for (int i = 0; i < whole; i += 4) {
            largest = load(x, at + i).abs().max(largest);
        }
        return Math.max(largest.reduceLanes(VectorOperators.MAX), super.largest(x, at + whole, n - whole));
    }

    @Override
    public void subtractTile(double[] a, int aAt, double[] b, int bAt, int depth, double[] c, int at, int stride) {
        DoubleVector top0 = DoubleVector.zero(FOUR);
        DoubleVector top1 = top0;
        DoubleVector top2 = top0;
        DoubleVector top3 = top0;
        DoubleVector bottom0 = top0;
        DoubleVector bottom1 = top0;
        DoubleVector bottom2 = top0;
        DoubleVector bottom3 = top0;
        for (int k = 0; k < depth; k++) {
            DoubleVector top = load(a, aAt + 8 * k);
            DoubleVector bottom = load(a, aAt + 8 * k + 4);
            DoubleVector factor = all(b[bAt + 4 * k]);
            top0 = top.fma(factor, top0);
            bottom0 = bottom.fma(factor, bottom0);
            factor = all(b[bAt + 4 * k + 1]);
            top1 = top.fma(factor, top1);
            bottom1 = bottom.fma(factor, bottom1);
            factor = all(b[bAt + 4 * k + 2]);
            top2 = top.fma(factor, top2);
            bottom2 = bottom.fma(factor, bottom2);
            factor = all(b[bAt + 4 * k + 3]);
            top3 = top.fma(factor, top3);
            bottom3 = bottom.fma(factor, bottom3);
        }
        top0.fma(all(-1), load(c, at)).intoArray(c, at);
        bottom0.fma(all(-1), load(c, at + 4)).intoArray(c, at + 4);
        top1.fma(all(-1), load(c, at + stride)).intoArray(c, at + stride);
        bottom1.fma(all(-1), load(c, at + stride + 4)).intoArray(c, at + stride + 4);
        top2.fma(all(-1), load(c, at + 2 * stride)).intoArray(c, at + 2 * stride);
        bottom2.fma(all(-1), load(c, at + 2 * stride + 4)).intoArray(c, at + 2 * stride + 4);
        top3.fma(all(-1), load(c, at + 3 * stride)).intoArray(c, at + 3 * stride);
        bottom3.fma(all(-1), load(c, at + 3 * stride + 4)).intoArray(c, at + 3 * stride + 4);
    }

    static DoubleVector load(double[] data, int at) {
        return DoubleVector.fromArray(FOUR, data, at);
    }

    static DoubleVector all(double value) {
        return DoubleVector.broadcast(FOUR, value);
    }
}

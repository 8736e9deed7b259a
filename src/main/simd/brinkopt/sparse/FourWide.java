package brinkopt.sparse;

import static brinkopt.sparse.SimdKernels.FOUR;
import static brinkopt.sparse.SimdKernels.all;
import static brinkopt.sparse.SimdKernels.load;

import jdk.incubator.vector.DoubleVector;

/** The sparse kernels on four interleaved vectors, which fill one register. */
final class FourWide {
    private FourWide() {}

    static void multiply(Csr a, double factor, double[] x, double[] b, int stride, double[] y, int from, int to) {
        int[] starts = a.starts();
        int[] indices = a.indices();
        double[] values = a.values();
        for (int i = from, k = starts[from]; i < to; i++) {
            DoubleVector sum = DoubleVector.zero(FOUR);
            for (int end = starts[i + 1]; k < end; k++) {
                sum = load(x, 4 * indices[k]).fma(all(values[k]), sum);
            }
            sum.fma(all(factor), load(b, stride * i)).intoArray(y, 4 * i);
        }
    }

    static void multiplyCoupled(Csr a, double[] mass, double[] free, double[] x, double[] y, int from, int to) {
        int[] starts = a.starts();
        int[] indices = a.indices();
        double[] values = a.values();
        double[] masses = new double[4];
        for (int i = from, k = starts[from]; i < to; i++) {
            DoubleVector sum = DoubleVector.zero(FOUR);
            DoubleVector massSum = sum;
            for (int end = starts[i + 1]; k < end; k++) {
                DoubleVector column = load(x, 4 * indices[k]);
                sum = column.fma(all(values[k]), sum);
                massSum = column.fma(all(mass[k]), massSum);
            }
            sum.fma(all(free[i]), all(0)).intoArray(y, 4 * i);
            massSum.fma(all(free[i]), all(0)).intoArray(masses, 0);
            y[4 * i + 1] -= masses[0];
            y[4 * i + 3] -= masses[2];
        }
    }
}

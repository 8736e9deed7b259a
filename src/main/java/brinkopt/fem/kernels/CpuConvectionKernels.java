package brinkopt.fem.kernels;

import brinkopt.fem.CellFlow;
import brinkopt.fem.CellPattern;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.ReferenceMatrices;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.cpu.HostVector;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.function.IntConsumer;

/** The convection on the host. */
final class CpuConvectionKernels implements ConvectionKernels {
    private final FlowSpace space;
    private final CellPattern pattern;
    private final int d;
    private final int n;
    private final int size;

    /** For each corner the reference means, with the index that is summed over as the last: φk's, and φj's. */
    private final double[][] byValue;

    private final double[][] byDerivative;

    CpuConvectionKernels(StokesMatrices stokes) {
        space = stokes.space();
        pattern = stokes.pattern();
        d = space.dimension();
        n = space.nodesPerCell();
        size = ConvectionKernels.blockSize(d);
        byValue = ReferenceMatrices.convection(space.element(), d);
        byDerivative = new double[d + 1][n * n * n];
        for (int a = 0; a <= d; a++) {
            double[] means = byValue[a];
            Arrays.setAll(byDerivative[a], t -> means[(t / (n * n) * n + t % n) * n + t / n % n]);
        }
    }

    @Override
    public void assemble(double density, Vector x, Vector blocks) {
        double[] out = HostVector.whole(blocks);
        new CpuBackend().zero(blocks);
        space.cells().scatter(() -> new Assembler(density, HostVector.of(x), out));
    }

    /** One thread's part. Each sum over a cell's nodes is a product of a small dense matrix with all slots at once. */
    private final class Assembler implements IntConsumer {
        private final double density;
        private final CellFlow flow;
        private final double[] out;
        private final Csr means = Csr.dense(n * n, n, new double[n * n * n]);

        /** By axis b, pair ij and slot: Σ v_k (φi φk, ∂_b φj), and Σ v_k (φi φj, ∂_b φk). */
        private final double[][] values = new double[d][n * n * 2 * d];

        private final double[][] gradients = new double[d][n * n * 2 * d];

        Assembler(double density, Slice x, double[] out) {
            this.density = density;
            this.out = out;
            flow = new CellFlow(space, x);
        }

        private void contract(double[][] reference, int axis, double factor, double[] result) {
            Arrays.fill(means.values(), 0);
            for (int a = 0; a <= d; a++) {
                Kernels.FASTEST.axpy(flow.simplex().gradient(a, axis), reference[a], 0, means.values(), 0, n * n * n);
            }
            Kernels.FASTEST.multiply(means, factor, flow.coefficients(), null, Slice.of(result), 0, n * n);
        }

        @Override
        public void accept(int cell) {
            flow.moveTo(cell);
            for (int b = 0; b < d; b++) {
                contract(byValue, b, density * space.volume(cell), values[b]);
                contract(byDerivative, b, density * space.volume(cell), gradients[b]);
            }
            for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++) {
                    addBlock(pattern.place(cell, i, j) * size, (i * n + j) * 2 * d, (j * n + i) * 2 * d);
                }
            }
        }

        private void addBlock(int at, int ij, int ji) {
            for (int b = 0; b < d; b++) {
                out[at] += values[b][ij + 2 * b];
                out[at + 1] += values[b][ji + 2 * b];
                for (int a = 0; a < d; a++) {
                    out[at + GRADIENT + a * d + b] += gradients[b][ij + 2 * a];
                    out[at + GRADIENT + (d + a) * d + b] += values[b][ji + 2 * a + 1] + values[a][ij + 2 * b + 1];
                }
            }
        }
    }

    @Override
    public void addProduct(double factor, Vector blocks, Vector x, Vector y) {
        double[] v = HostVector.whole(blocks);
        Slice in = HostVector.of(x);
        Slice out = HostVector.of(y);
        Parallel.ranges(space.nodeCount(), 256, (from, to) -> {
            for (int i = from; i < to; i++) {
                if (space.isFixed(i)) {
                    continue;
                }
                if (d == 2) {
                    addRowIn2d(factor, v, in, i, out);
                } else {
                    addRowIn3d(factor, v, in, i, out);
                }
            }
        });
    }

    /** Written out, since the JIT unrolls no loop. */
    private void addRowIn2d(double factor, double[] v, Slice in, int row, Slice sums) {
        double[] x = in.data();
        int[] indices = pattern.rows().indices();
        double y0 = 0;
        double y1 = 0;
        double z0 = 0;
        double z1 = 0;
        for (int k = pattern.rows().starts()[row], end = pattern.rows().starts()[row + 1]; k < end; k++) {
            int j = in.offset() + 4 * indices[k];
            int m = 10 * k;
            y0 += (v[m] + v[m + 2]) * x[j] + v[m + 3] * x[j + 2];
            y1 += (v[m] + v[m + 5]) * x[j + 2] + v[m + 4] * x[j];
            z0 += (v[m + 1] + v[m + 2]) * x[j + 1] + v[m + 4] * x[j + 3] + v[m + 6] * x[j] + v[m + 7] * x[j + 2];
            z1 += (v[m + 1] + v[m + 5]) * x[j + 3] + v[m + 3] * x[j + 1] + v[m + 8] * x[j] + v[m + 9] * x[j + 2];
        }
        double[] out = sums.data();
        int at = sums.offset() + 4 * row;
        out[at] += factor * y0;
        out[at + 1] += factor * z0;
        out[at + 2] += factor * y1;
        out[at + 3] += factor * z1;
    }

    private void addRowIn3d(double factor, double[] v, Slice in, int row, Slice sums) {
        double[] x = in.data();
        double[] out = sums.data();
        int at = sums.offset() + 6 * row;
        int[] indices = pattern.rows().indices();
        for (int a = 0; a < 3; a++) {
            double y = 0;
            double z = 0;
            for (int k = pattern.rows().starts()[row], end = pattern.rows().starts()[row + 1]; k < end; k++) {
                int j = in.offset() + 6 * indices[k];
                int m = 20 * k;
                int g = m + GRADIENT + 3 * a;
                y += v[m] * x[j + 2 * a] + v[g] * x[j] + v[g + 1] * x[j + 2] + v[g + 2] * x[j + 4];
                z += v[m + 1] * x[j + 2 * a + 1]
                        + v[g + 9] * x[j]
                        + v[g + 10] * x[j + 2]
                        + v[g + 11] * x[j + 4]
                        + (v[m + 2 + a] * x[j + 1] + v[m + 5 + a] * x[j + 3] + v[m + 8 + a] * x[j + 5]);
            }
            out[at + 2 * a] += factor * y;
            out[at + 2 * a + 1] += factor * z;
        }
    }
}

package brinkopt.fem.kernels;

import brinkopt.fem.CellFlow;
import brinkopt.fem.CellPattern;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.ReferenceMatrices;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.cpu.HostVector;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The convection on the host. */
final class CpuConvectionKernels implements ConvectionKernels {
    private final FlowSpace space;
    private final CellPattern pattern;
    private final int d;
    private final int n;

    /** The pairs of a node j and a corner a for which ∂φj/∂λa is not zero, node by node. */
    private final int[] termStarts;

    private final int[] termCorners;

    /** Row by row for each node i and such a pair: the means of φi φk ∂φj/∂λa, in the column k. */
    private final List<Csr> byValue;

    /** For each i ≥ j and each corner a: the means of φi φj ∂φk/∂λa. */
    private final List<Csr> byDerivative;

    CpuConvectionKernels(StokesMatrices stokes) {
        space = stokes.space();
        pattern = stokes.pattern();
        d = space.dimension();
        n = space.nodesPerCell();
        double[][][] tables = ReferenceMatrices.convection(space);
        int[] terms = IntStream.range(0, n * (d + 1))
                .filter(t -> IntStream.range(0, n * n)
                        .anyMatch(ik -> tables[0][t % (d + 1)][(ik / n * n + t / (d + 1)) * n + ik % n] != 0))
                .toArray();
        termCorners = Arrays.stream(terms).map(t -> t % (d + 1)).toArray();
        termStarts = IntStream.rangeClosed(0, n)
                .map(j ->
                        (int) Arrays.stream(terms).filter(t -> t / (d + 1) < j).count())
                .toArray();
        byValue = Arrays.stream(tables).map(means -> byValue(means, terms)).toList();
        byDerivative = Arrays.stream(tables).map(this::byDerivative).toList();
    }

    private Csr byValue(double[][] means, int[] terms) {
        double[] values = new double[n * terms.length * n];
        Arrays.setAll(values, t -> {
            int term = terms[t / n % terms.length];
            return means[term % (d + 1)][(t / n / terms.length * n + term / (d + 1)) * n + t % n];
        });
        return Csr.dense(n * terms.length, n, values).withoutZeros();
    }

    private Csr byDerivative(double[][] means) {
        int[] pairs = IntStream.range(0, n * n).filter(ij -> ij / n >= ij % n).toArray();
        double[] slopes = new double[pairs.length * (d + 1) * n];
        Arrays.setAll(slopes, t -> {
            int pair = pairs[t / n / (d + 1)];
            return means[t / n % (d + 1)][(pair / n * n + t % n) * n + pair % n];
        });
        return Csr.dense(pairs.length * (d + 1), n, slopes).withoutZeros();
    }

    @Override
    public void assemble(double density, Vector x, Vector blocks) {
        double[] out = HostVector.whole(blocks);
        new CpuBackend().zero(blocks);
        space.cells().scatter(() -> new Assembler(density, HostVector.of(x), out));
    }

    /**
     * One thread's part. The sums over a cell's nodes come first, as products of fixed matrices with all slots at once.
     * The cell's shape comes in last. In 2D a third axis with zeros saves the loops over axes.
     */
    private final class Assembler implements IntConsumer {
        private final double density;
        private final CellFlow flow;
        private final double[] out;
        private final int size;
        private final boolean curved;
        private final double[] values = new double[byValue.get(0).rows() * 2 * d + 2];
        private final double[] slopes = new double[byDerivative.get(0).rows() * 2 * d + 2];
        private final double[] gradients = new double[3 * (d + 1)];

        /** Three by three, for a pair of nodes: G, (φi z_a, ∂_b φj), and the same with i and j exchanged. */
        private final double[] g = new double[9];

        private final double[] h = new double[9];
        private final double[] k = new double[9];
        private final int[] allCorners = {0, 1, 2, 3};

        Assembler(double density, Slice x, double[] out) {
            this.density = density;
            this.out = out;
            size = out.length / pattern.rows().entries();
            curved = size == ConvectionKernels.blockSize(d, 2);
            flow = new CellFlow(space, x);
        }

        @Override
        public void accept(int cell) {
            Simplex simplex = flow.moveTo(cell).simplex();
            for (int t = 0; t < d * (d + 1); t++) {
                gradients[t / d * 3 + t % d] = density * space.volume(cell) * simplex.gradient(t / d, t % d);
            }
            multiply(byValue, cell, new Slice(values, 0, values.length - 2));
            multiply(byDerivative, cell, new Slice(slopes, 0, slopes.length - 2));
            for (int i = 0, pair = 0; i < n; i++) {
                for (int j = 0; j <= i; j++, pair++) {
                    addPair(cell, i, j, pair);
                }
            }
        }

        private void multiply(List<Csr> tables, int cell, Slice sums) {
            for (int m = 0; m < tables.size(); m++) {
                Csr table = tables.get(m);
                Kernels.FASTEST.multiply(
                        table,
                        space.means().share(cell, m),
                        flow.coefficients(),
                        m == 0 ? null : sums,
                        sums,
                        0,
                        table.rows());
            }
        }

        /** The block ji has the same G as the block ij, the transpose of its H, and its two N exchanged. */
        private void addPair(int cell, int i, int j, int pair) {
            sumOuter(slopes, pair * (d + 1) * 2 * d, allCorners, 0, d + 1, g);
            int forward = pattern.place(cell, i, j) * size;
            int backward = pattern.place(cell, j, i) * size;
            if (curved) {
                sumOuter(values, i * termCorners.length * 2 * d + 1, termCorners, termStarts[j], termStarts[j + 1], h);
                sumOuter(values, j * termCorners.length * 2 * d + 1, termCorners, termStarts[i], termStarts[i + 1], k);
            }
            double ij = transport(i, j);
            double ji = transport(j, i);
            addBlock(forward, ij, ji, k, h);
            if (i != j) {
                addBlock(backward, ji, ij, h, k);
            }
        }

        /** (φi, y·∇φj). */
        private double transport(int i, int j) {
            double sum = 0;
            for (int t = termStarts[j]; t < termStarts[j + 1]; t++) {
                int at = (i * termCorners.length + t) * 2 * d;
                int corner = 3 * termCorners[t];
                sum += values[at] * gradients[corner]
                        + values[at + 2] * gradients[corner + 1]
                        + values[at + 4] * gradients[corner + 2];
            }
            return sum;
        }

        /** Σ v_a ∂_b λ over some terms, each with a corner and a vector v whose components are two apart. */
        private void sumOuter(double[] v, int first, int[] corners, int from, int to, double[] sum) {
            double xx = 0;
            double xy = 0;
            double xz = 0;
            double yx = 0;
            double yy = 0;
            double yz = 0;
            double zx = 0;
            double zy = 0;
            double zz = 0;
            for (int t = from, at = first + 2 * d * from; t < to; t++, at += 2 * d) {
                double x = gradients[3 * corners[t]];
                double y = gradients[3 * corners[t] + 1];
                double z = gradients[3 * corners[t] + 2];
                xx += v[at] * x;
                xy += v[at] * y;
                xz += v[at] * z;
                yx += v[at + 2] * x;
                yy += v[at + 2] * y;
                yz += v[at + 2] * z;
                zx += v[at + 4] * x;
                zy += v[at + 4] * y;
                zz += v[at + 4] * z;
            }
            sum[8] = zz;
            sum[7] = zy;
            sum[6] = zx;
            sum[5] = yz;
            sum[4] = yy;
            sum[3] = yx;
            sum[2] = xz;
            sum[1] = xy;
            sum[0] = xx;
        }

        /** H is one matrix plus the transpose of another. */
        private void addBlock(int at, double own, double other, double[] straight, double[] transposed) {
            out[at] += own;
            out[at + 1] += other;
            for (int a = 0, row = at + GRADIENT; a < d; a++, row += d) {
                out[row] += g[3 * a];
                out[row + 1] += g[3 * a + 1];
                if (d == 3) {
                    out[row + 2] += g[3 * a + 2];
                }
                if (curved) {
                    out[row + d * d] += straight[3 * a] + transposed[a];
                    out[row + d * d + 1] += straight[3 * a + 1] + transposed[3 + a];
                    if (d == 3) {
                        out[row + d * d + 2] += straight[3 * a + 2] + transposed[6 + a];
                    }
                }
            }
        }
    }

    @Override
    public void addProduct(double factor, Vector blocks, Vector x, Vector y) {
        double[] v = HostVector.whole(blocks);
        Slice in = HostVector.of(x);
        Slice out = HostVector.of(y);
        int size = v.length / pattern.rows().entries();
        int fields = space.layout().of(x).fields();
        boolean alone = fields == 1 || size < ConvectionKernels.blockSize(d, 2);
        Parallel.ranges(space.nodeCount(), 256, (from, to) -> {
            for (int i = from; i < to; i++) {
                if (space.isFixed(i)) {
                    continue;
                }
                if (alone) {
                    addStateRow(factor, v, size, in, fields, i, out);
                } else if (d == 2) {
                    addRowIn2d(factor, v, in, i, out);
                } else {
                    addRowIn3d(factor, v, in, i, out);
                }
            }
        });
    }

    private void addStateRow(double factor, double[] v, int size, Slice in, int fields, int row, Slice sums) {
        double[] x = in.data();
        int[] indices = pattern.rows().indices();
        int width = d * fields;
        double y0 = 0;
        double y1 = 0;
        double y2 = 0;
        for (int k = pattern.rows().starts()[row], end = pattern.rows().starts()[row + 1]; k < end; k++) {
            int j = in.offset() + width * indices[k];
            int m = size * k;
            double a = x[j];
            double b = x[j + fields];
            if (d == 2) {
                y0 += (v[m] + v[m + 2]) * a + v[m + 3] * b;
                y1 += v[m + 4] * a + (v[m] + v[m + 5]) * b;
            } else {
                double c = x[j + 2 * fields];
                y0 += (v[m] + v[m + 2]) * a + v[m + 3] * b + v[m + 4] * c;
                y1 += v[m + 5] * a + (v[m] + v[m + 6]) * b + v[m + 7] * c;
                y2 += v[m + 8] * a + v[m + 9] * b + (v[m] + v[m + 10]) * c;
            }
        }
        int at = sums.offset() + width * row;
        sums.data()[at] += factor * y0;
        sums.data()[at + fields] += factor * y1;
        sums.data()[at + (d - 1) * fields] += factor * y2;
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
        int[] indices = pattern.rows().indices();
        double y0 = 0;
        double y1 = 0;
        double y2 = 0;
        double z0 = 0;
        double z1 = 0;
        double z2 = 0;
        for (int k = pattern.rows().starts()[row], end = pattern.rows().starts()[row + 1]; k < end; k++) {
            int j = in.offset() + 6 * indices[k];
            int m = 20 * k;
            double a = x[j];
            double b = x[j + 2];
            double c = x[j + 4];
            double p = x[j + 1];
            double q = x[j + 3];
            double r = x[j + 5];
            y0 += (v[m] + v[m + 2]) * a + v[m + 3] * b + v[m + 4] * c;
            y1 += v[m + 5] * a + (v[m] + v[m + 6]) * b + v[m + 7] * c;
            y2 += v[m + 8] * a + v[m + 9] * b + (v[m] + v[m + 10]) * c;
            z0 += (v[m + 1] + v[m + 2]) * p
                    + v[m + 5] * q
                    + v[m + 8] * r
                    + (v[m + 11] * a + v[m + 12] * b + v[m + 13] * c);
            z1 += v[m + 3] * p
                    + (v[m + 1] + v[m + 6]) * q
                    + v[m + 9] * r
                    + (v[m + 14] * a + v[m + 15] * b + v[m + 16] * c);
            z2 += v[m + 4] * p
                    + v[m + 7] * q
                    + (v[m + 1] + v[m + 10]) * r
                    + (v[m + 17] * a + v[m + 18] * b + v[m + 19] * c);
        }
        double[] out = sums.data();
        int at = sums.offset() + 6 * row;
        out[at] += factor * y0;
        out[at + 1] += factor * z0;
        out[at + 2] += factor * y1;
        out[at + 3] += factor * z1;
        out[at + 4] += factor * y2;
        out[at + 5] += factor * z2;
    }
}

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
    private final HalfBlocks half;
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
        half = new HalfBlocks(space, pattern.rows());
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
            size = out.length / half.count;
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

        /** Adds to the block ij or to the block ji, whichever is stored. */
        private void addPair(int cell, int i, int j, int pair) {
            sumOuter(slopes, pair * (d + 1) * 2 * d, allCorners, 0, d + 1, g);
            if (curved) {
                sumOuter(values, i * termCorners.length * 2 * d + 1, termCorners, termStarts[j], termStarts[j + 1], h);
                sumOuter(values, j * termCorners.length * 2 * d + 1, termCorners, termStarts[i], termStarts[i + 1], k);
            }
            double ij = transport(i, j);
            double ji = transport(j, i);
            int place = half.places[pattern.place(cell, i, j)];
            if (place % 2 == 0) {
                addBlock(place / 2 * size, ij, ji, k, h);
            } else {
                addBlock(place / 2 * size, ji, ij, h, k);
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
    public int count() {
        return half.count;
    }

    @Override
    public void addProduct(double factor, Vector blocks, Vector x, Vector y) {
        half.addProduct(
                factor,
                HostVector.whole(blocks),
                HostVector.of(x),
                space.layout().of(x).fields(),
                HostVector.of(y));
    }

    @Override
    public void transport(Vector blocks, Vector values, Vector transposed) {
        half.transport(HostVector.whole(blocks), HostVector.whole(values), HostVector.whole(transposed));
    }

    @Override
    public double[] expanded(Vector blocks) {
        return half.expanded(HostVector.whole(blocks));
    }
}

package brinkopt.fem;

import brinkopt.mesh.Simplex;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.BlockCsr;
import brinkopt.sparse.Csr;
import java.util.stream.IntStream;

/** Assembles B = -div. A vertex's row has a block of d entries for each entry in the velocity's row at that vertex. */
final class DivergenceAssembler {
    /** An entry below a unit in the last place of its row's largest is what cancellation left. */
    private static final double ROUNDING = 2e-16;

    private static final int GRAIN = 1024;

    /** The mean of λk ∂φj/∂λa for the node j, where it is not zero. */
    private record Term(int node, int a, double mean) {}

    private final FlowSpace space;
    private final CellPattern pattern;
    private final int d;
    /** By the table and the corner k. */
    private final Term[][][] terms;

    private final int[] starts;
    private final double[] blocks;

    DivergenceAssembler(FlowSpace space, CellPattern pattern) {
        this.space = space;
        this.pattern = pattern;
        d = space.dimension();
        terms = space.means().tables().stream()
                .map(table -> IntStream.rangeClosed(0, d)
                        .mapToObj(k -> termsOf(table, k))
                        .toArray(Term[][]::new))
                .toArray(Term[][][]::new);
        int[] rows = pattern.rows().starts();
        starts = new int[space.mesh().vertexCount() + 1];
        for (int vertex = 0; vertex < starts.length - 1; vertex++) {
            int node = space.nodeAtVertex(vertex);
            starts[vertex + 1] = d * (rows[node + 1] - rows[node]);
        }
        Csr.accumulate(starts);
        blocks = new double[starts[starts.length - 1]];
    }

    private Term[] termsOf(ReferenceMatrices table, int corner) {
        int n = space.nodesPerCell();
        double[][] means = table.divergence();
        return IntStream.range(0, n * (d + 1))
                .mapToObj(k -> new Term(k / (d + 1), k % (d + 1), means[k % (d + 1)][corner * n + k / (d + 1)]))
                .filter(term -> term.mean != 0)
                .toArray(Term[]::new);
    }

    /** Adds the cell that the simplex stands on. */
    void add(int cell, Simplex simplex) {
        for (int m = 0; m < terms.length; m++) {
            add(cell, simplex, terms[m], space.volume(cell) * space.means().share(cell, m));
        }
        // About an axis the divergence also has y_r / r, whose radius cancels that of the measure.
        for (int corner = 0; space.isAxisymmetric() && corner <= d; corner++) {
            double[] means = space.means().tables().get(corner).means();
            int start = starts[space.mesh().vertex(cell, corner)] + FlowSpace.RADIAL;
            for (int j = 0; j < means.length; j++) {
                blocks[start + d * pattern.offset(pattern.firstOffset(cell, corner) + j)] -=
                        2 * Math.PI * simplex.volume() * means[j];
            }
        }
    }

    private void add(int cell, Simplex simplex, Term[][] byCorner, double volume) {
        double[] sums = blocks;
        double[] gradients = simplex.gradients();
        for (int corner = 0; corner <= d; corner++) {
            int start = starts[space.mesh().vertex(cell, corner)];
            int row = pattern.firstOffset(cell, corner);
            for (Term term : byCorner[corner]) {
                int at = start + d * pattern.offset(row + term.node);
                int slope = d * term.a;
                double factor = volume * term.mean;
                sums[at] -= factor * gradients[slope];
                sums[at + 1] -= factor * gradients[slope + 1];
                if (d == 3) {
                    sums[at + 2] -= factor * gradients[slope + 2];
                }
            }
        }
    }

    /** Ends the assembly. It drops the blocks that cancel between cells: with Taylor-Hood in 2D a third of them. */
    BlockCsr matrix() {
        int vertices = starts.length - 1;
        Parallel.ranges(vertices, GRAIN, (from, to) -> {
            for (int vertex = from; vertex < to; vertex++) {
                clean(starts[vertex], starts[vertex + 1]);
            }
        });
        Csr kept = new Csr(vertices, space.nodeCount(), new int[vertices + 1], new int[blocks.length / d], blocks);
        for (int vertex = 0; vertex < vertices; vertex++) {
            kept.starts()[vertex + 1] = moveUp(vertex, kept);
        }
        return new BlockCsr(kept, d, false);
    }

    /** Puts zeros for what cancellation left in a row. The bits of sizes are in their order, and need no branches. */
    private void clean(int from, int to) {
        double[] values = blocks;
        long largest = 0;
        for (int k = from; k < to; k++) {
            long excess = Double.doubleToRawLongBits(Math.abs(values[k])) - largest;
            largest += excess & ~(excess >> 63);
        }
        long least = Double.doubleToRawLongBits(ROUNDING * Double.longBitsToDouble(largest));
        for (int k = from; k < to; k++) {
            long bits = Double.doubleToRawLongBits(values[k]);
            values[k] = Double.longBitsToDouble(bits & ((least - (bits & Long.MAX_VALUE)) >> 63));
        }
    }

    /** Appends a row's blocks that are not zero to those that were kept, in the same array. Returns their count. */
    private int moveUp(int vertex, Csr kept) {
        double[] values = blocks;
        int[] columns = pattern.rows().indices();
        int place = pattern.rows().starts()[space.nodeAtVertex(vertex)];
        int count = kept.starts()[vertex];
        for (int k = starts[vertex], to = starts[vertex + 1]; k < to; k += d, place++) {
            double size = Math.abs(values[k]) + Math.abs(values[k + 1]) + Math.abs(values[k + d - 1]);
            values[count * d] = values[k];
            values[count * d + 1] = values[k + 1];
            values[count * d + d - 1] = values[k + d - 1];
            kept.indices()[count] = columns[place];
            count += (int) (-Double.doubleToRawLongBits(size) >>> 63);
        }
        return count;
    }
}

package brinkopt.linalg.direct;

import static java.util.Objects.requireNonNull;

import brinkopt.linalg.DirectSolver;
import brinkopt.runtime.Memory;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The embedded direct solver for matrices that are symmetric only in their pattern: a multifrontal LU factorisation.
 */
public final class SparseLu implements DirectSolver {
    private final Equilibration equilibration = new Equilibration();
    private final AssemblyTree tree;
    private @Nullable Factors last;

    /** Analyses the blocks, for all matrices whose entries stay within their pattern. */
    public SparseLu(Blocks blocks) {
        tree = new AssemblyTree(blocks);
    }

    @Override
    public void factorize(Csr matrix) {
        last = null;
        if (!Memory.fits(2 * tree.bytes())) {
            throw Safeguards.tooLarge(2 * tree.entries(), 2 * tree.bytes(), Memory.free());
        }
        Factors factors = new Factors(matrix);
        tree.upwards(() -> factors.new Worker());
        factors.largestFront = Arrays.stream(factors.nodes)
                .mapToInt(node -> node.rows().length)
                .max()
                .orElse(0);
        Stream<double[]> inverses = Arrays.stream(factors.nodes).map(LuNode::inverses);
        Safeguards.requirePivots(inverses.toList(), List.of(), matrix, factors.scales, factors::substitute);
        last = factors;
    }

    @Override
    public double[] solve(double[] b) {
        Factors known = requireNonNull(last, "nothing is factorised");
        return Safeguards.refine(known.matrix, known.scales, b, known::substitute);
    }

    @Override
    public double[] substitute(double[] b) {
        return requireNonNull(last, "nothing is factorised").substitute(b);
    }

    @Override
    public long entries() {
        return last == null
                ? 2 * tree.entries()
                : Arrays.stream(last.nodes)
                        .mapToLong(node -> 2L * node.lower().length + node.pivots())
                        .sum();
    }

    /** Those of S A S, for a diagonal S. */
    private final class Factors {
        private final Csr matrix;
        private final Csr transpose;
        private final double[] scales;
        private final LuNode[] nodes = new LuNode[tree.nodes.size()];
        private final double[][] remainders = new double[nodes.length][];

        private int largestFront;

        Factors(Csr matrix) {
            this.matrix = matrix;
            transpose = matrix.transpose();
            scales = equilibration.scales(matrix);
        }

        double[] substitute(double[] b) {
            double[] load = new double[b.length];
            double[] x = new double[b.length];
            double[] work = new double[largestFront];
            Kernels.FASTEST.product(b, 0, scales, 0, load, b.length);
            for (LuNode node : nodes) {
                node.forward(load, work);
            }
            tree.downwards(() -> {
                double[] own = new double[work.length];
                return k -> nodes[k].backward(load, x, own);
            });
            Kernels.FASTEST.product(x, 0, scales, 0, x, b.length);
            return x;
        }

        /** One thread's part of the elimination. */
        private final class Worker implements IntConsumer {
            private final LuFront front = new LuFront();
            private final int[] rowPlaces = new int[matrix.rows()];
            private final int[] columnPlaces = new int[matrix.rows()];

            @Override
            public void accept(int index) {
                AssemblyTree.Node node = tree.nodes.get(index);
                int[] rows = tree.front(index, child -> left(child, LuNode::rows), rowPlaces);
                front.reset(rows, tree.front(index, child -> left(child, LuNode::columns), columnPlaces));
                for (int pivot : node.pivots()) {
                    addArrow(pivot);
                }
                for (int child : node.children()) {
                    front.extendAdd(
                            remainders[child],
                            AssemblyTree.placed(left(child, LuNode::rows), rowPlaces),
                            AssemblyTree.placed(left(child, LuNode::columns), columnPlaces));
                    remainders[child] = new double[0];
                }
                nodes[index] = front.factorize(rows.length - node.border().length);
                remainders[index] = front.remainder();
            }

            private int[] left(int child, Function<LuNode, int[]> list) {
                int[] all = list.apply(nodes[child]);
                return Arrays.copyOfRange(all, nodes[child].pivots(), all.length);
            }

            /** The entries of a row and of its column that no earlier front has taken. */
            private void addArrow(int i) {
                int[] places = tree.places;
                for (int k = matrix.starts()[i], end = matrix.starts()[i + 1]; k < end; k++) {
                    int j = matrix.indices()[k];
                    if (places[j] >= places[i]) {
                        front.add(rowPlaces[i], columnPlaces[j], scales[i] * matrix.values()[k] * scales[j]);
                    }
                }
                for (int k = transpose.starts()[i], end = transpose.starts()[i + 1]; k < end; k++) {
                    int j = transpose.indices()[k];
                    if (places[j] > places[i]) {
                        front.add(
                                rowPlaces[j],
                                columnPlaces[i],
                                scales[i] * transpose.values()[k] * scales[j]);
                    }
                }
            }
        }
    }
}

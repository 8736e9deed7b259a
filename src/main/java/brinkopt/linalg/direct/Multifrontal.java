package brinkopt.linalg.direct;

import brinkopt.sparse.Csr;
import brinkopt.sparse.Supernode;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;

/** The LDLᵀ factorisation along an assembly tree. */
final class Multifrontal {

    private final AssemblyTree tree;
    private final Csr matrix;
    private final double[] scales;
    private final Supernode[] factor;
    private final double[][] remainders;

    private Multifrontal(AssemblyTree tree, Csr matrix, double[] scales) {
        this.tree = tree;
        this.matrix = matrix;
        this.scales = scales;
        factor = new Supernode[tree.nodes.size()];
        remainders = new double[factor.length][];
    }

    /** The factor of S A S for a diagonal S, in the order of elimination. It lacks pivots if A is singular. */
    static List<Supernode> factorize(AssemblyTree tree, Csr matrix, double[] scales) {
        Multifrontal work = new Multifrontal(tree, matrix, scales);
        tree.upwards(work::worker);
        return List.of(work.factor);
    }

    private IntConsumer worker() {
        Front front = new Front();
        int[] local = new int[matrix.rows()];
        return node -> eliminate(node, front, local);
    }

    private void eliminate(int index, Front front, int[] local) {
        AssemblyTree.Node node = tree.nodes.get(index);
        int[] unknowns = tree.front(index, this::left, local);
        front.reset(unknowns);
        for (int i : node.pivots()) {
            addRow(i, front, local);
        }
        for (int child : node.children()) {
            front.extendAdd(remainders[child], AssemblyTree.placed(left(child), local));
            remainders[child] = new double[0];
        }
        factor[index] = front.factorize(unknowns.length - node.border().length);
        remainders[index] = front.remainder();
    }

    private int[] left(int child) {
        return Arrays.copyOfRange(factor[child].unknowns(), factor[child].pivots(), factor[child].unknowns().length);
    }

    private void addRow(int i, Front front, int[] local) {
        for (int k = matrix.starts()[i]; k < matrix.starts()[i + 1]; k++) {
            int j = matrix.indices()[k];
            if (tree.places[j] >= tree.places[i]) {
                front.add(local[i], local[j], scales[i] * matrix.values()[k] * scales[j]);
            }
        }
    }
}

package brinkopt.linalg.direct;

import brinkopt.runtime.IntList;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Supernode;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The factorisation along an assembly tree: small subtrees side by side, then the large fronts above them. */
final class Multifrontal {
    /** A subtree is one task if it has at most this share of the work. */
    private static final double TASK_SHARE = 1.0 / 24;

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
        PriorityQueue<Integer> heaviest = new PriorityQueue<>(
                Comparator.comparingDouble(node -> -tree.nodes.get(node).subtreeWork()));
        Arrays.stream(tree.roots.toArray()).forEach(heaviest::add);
        double limit = TASK_SHARE
                * heaviest.stream()
                        .mapToDouble(node -> tree.nodes.get(node).subtreeWork())
                        .sum();
        BitSet top = new BitSet();
        IntList tasks = new IntList();
        while (!heaviest.isEmpty()) {
            int node = heaviest.remove();
            if (tree.nodes.get(node).subtreeWork() > limit) {
                top.set(node);
                Arrays.stream(tree.nodes.get(node).children()).forEach(heaviest::add);
            } else {
                tasks.add(node);
            }
        }
        Parallel.ranges(tasks.size(), 1, () -> {
            IntConsumer worker = work.worker();
            return (k, end) -> IntStream.rangeClosed(
                            tree.nodes.get(tasks.get(k)).firstDescendant(), tasks.get(k))
                    .forEach(worker);
        });
        top.stream().forEach(work.worker());
        return List.of(work.factor);
    }

    private IntConsumer worker() {
        Front front = new Front();
        int[] local = new int[matrix.rows()];
        return node -> eliminate(node, front, local);
    }

    private void eliminate(int index, Front front, int[] local) {
        AssemblyTree.Node node = tree.nodes.get(index);
        IntList all = new IntList(node.pivots().length + node.border().length);
        for (int child : node.children()) {
            int[] unknowns = factor[child].unknowns();
            for (int k = factor[child].pivots();
                    k < unknowns.length - tree.nodes.get(child).border().length;
                    k++) {
                all.add(unknowns[k]);
            }
        }
        all.addAll(node.pivots());
        int candidates = all.size();
        all.addAll(node.border());
        int[] unknowns = all.toArray();
        for (int k = 0; k < unknowns.length; k++) {
            local[unknowns[k]] = k;
        }
        front.reset(unknowns);
        for (int i : node.pivots()) {
            addRow(i, front, local);
        }
        for (int child : node.children()) {
            int[] places = Arrays.copyOfRange(
                    factor[child].unknowns(), factor[child].pivots(), factor[child].unknowns().length);
            for (int k = 0; k < places.length; k++) {
                places[k] = local[places[k]];
            }
            front.extendAdd(remainders[child], places);
            remainders[child] = new double[0];
        }
        factor[index] = front.factorize(candidates);
        remainders[index] = front.remainder();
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

package brinkopt.linalg.direct;

import brinkopt.runtime.IntList;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Incidence;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The symbolic analysis: the fronts of a multifrontal factorisation, in postorder. */
final class AssemblyTree {
    /** A front's own unknowns, and the later ones that they touch. Its subtree starts at {@code firstDescendant}. */
    record Node(int[] pivots, int[] border, int[] children, int firstDescendant, double subtreeWork) {}

    /** A subtree is one task if it has at most this share of the work. */
    private static final double TASK_SHARE = 1.0 / 24;

    final List<Node> nodes = new ArrayList<>();

    /** The roots of the small subtrees, the heaviest first, and the nodes above those. */
    private final IntList tasks = new IntList();

    private final BitSet above = new BitSet();
    /** Each unknown's place in the order of elimination. */
    final int[] places;

    private long entries;
    private long largestFront;

    AssemblyTree(Blocks blocks) {
        Incidence members = blocks.members();
        int[] weights = new int[blocks.pattern().rows()];
        Arrays.setAll(weights, block -> members.end(block) - members.start(block));
        Graph all = Graph.of(blocks.pattern(), weights);
        int[] order = Arrays.stream(blocks.order())
                .filter(block -> weights[block] > 0)
                .toArray();
        Graph graph = all.merged(inverse(order, weights.length), order.length);
        EliminationTree tree = new EliminationTree(graph);
        int[] tops = tree.supernodes();
        int[] parents = new int[tops.length];
        Arrays.setAll(parents, v -> tops[v] != v ? -1 : tree.parent(v) < 0 ? tops.length : tops[tree.parent(v)]);
        Incidence children = Incidence.of(parents, tops.length + 1);
        Incidence supernodes = Incidence.of(tops, tops.length);
        int[] postorder = postorder(children, tops.length);

        // From here on vertices go by their final places, in which every supernode is a range.
        int[] finalOrder =
                Arrays.stream(postorder).flatMap(top -> listed(supernodes, top)).toArray();
        int[] unknowns = Arrays.stream(finalOrder)
                .flatMap(v -> listed(members, order[v]))
                .toArray();
        places = inverse(unknowns, unknowns.length);
        Graph placed = graph.merged(inverse(finalOrder, tops.length), tops.length);
        int[] numbers = inverse(postorder, tops.length);
        Builder builder = new Builder(placed, unknowns);
        for (int top : postorder) {
            builder.add(
                    supernodes.end(top) - supernodes.start(top),
                    listed(children, top).map(child -> numbers[child]).toArray());
        }
        findTasks(listed(children, tops.length).map(root -> numbers[root]));
    }

    /** Visits each node after its children: small subtrees side by side, then the large fronts above them. */
    void upwards(Supplier<IntConsumer> workers) {
        Parallel.ranges(tasks.size(), 1, () -> {
            IntConsumer worker = workers.get();
            return (k, end) -> {
                for (int node = nodes.get(tasks.get(k)).firstDescendant; node <= tasks.get(k); node++) {
                    worker.accept(node);
                }
            };
        });
        above.stream().forEach(workers.get());
    }

    /** The reverse. */
    void downwards(Supplier<IntConsumer> workers) {
        IntConsumer first = workers.get();
        for (int node = above.previousSetBit(nodes.size()); node >= 0; node = above.previousSetBit(node - 1)) {
            first.accept(node);
        }
        Parallel.ranges(tasks.size(), 1, () -> {
            IntConsumer worker = workers.get();
            return (k, end) -> {
                for (int node = tasks.get(k), last = nodes.get(node).firstDescendant; node >= last; node--) {
                    worker.accept(node);
                }
            };
        });
    }

    private void findTasks(IntStream roots) {
        IntToDoubleFunction work = node -> nodes.get(node).subtreeWork;
        PriorityQueue<Integer> heaviest =
                new PriorityQueue<>(Comparator.comparingDouble(node -> -work.applyAsDouble(node)));
        roots.forEach(heaviest::add);
        double limit =
                TASK_SHARE * heaviest.stream().mapToDouble(work::applyAsDouble).sum();
        while (!heaviest.isEmpty()) {
            int node = heaviest.remove();
            if (work.applyAsDouble(node) > limit) {
                above.set(node);
                Arrays.stream(nodes.get(node).children).forEach(heaviest::add);
            } else {
                tasks.add(node);
            }
        }
    }

    /**
     * The unknowns of a front: those that its children have delayed, its own, and its border.
     *
     * @param left what a child has not eliminated, which ends with its border
     * @param local gets the place of each of them in the front
     */
    int[] front(int index, IntFunction<int[]> left, int[] local) {
        Node node = nodes.get(index);
        IntList all = new IntList(node.pivots.length + node.border.length);
        for (int child : node.children) {
            int[] rest = left.apply(child);
            all.addAll(Arrays.copyOf(rest, rest.length - nodes.get(child).border.length));
        }
        all.addAll(node.pivots);
        all.addAll(node.border);
        int[] unknowns = all.toArray();
        for (int k = 0; k < unknowns.length; k++) {
            local[unknowns[k]] = k;
        }
        return unknowns;
    }

    /** Replaces unknowns by their places in a front. */
    static int[] placed(int[] unknowns, int[] local) {
        for (int k = 0; k < unknowns.length; k++) {
            unknowns[k] = local[unknowns[k]];
        }
        return unknowns;
    }

    int[] parents() {
        int[] parents = new int[nodes.size()];
        Arrays.fill(parents, -1);
        for (int node = 0; node < parents.length; node++) {
            for (int child : nodes.get(node).children) {
                parents[child] = node;
            }
        }
        return parents;
    }

    /** The entries of the factor if no pivot is delayed. */
    long entries() {
        return entries;
    }

    /** The factor, and the fronts and contribution blocks that are alive beside it. */
    long bytes() {
        return Double.BYTES * (entries + entries / 8 + 2 * largestFront * largestFront);
    }

    private static IntStream listed(Incidence lists, int item) {
        return Arrays.stream(lists.places(), lists.start(item), lists.end(item));
    }

    static int[] inverse(int[] list, int size) {
        int[] inverse = new int[size];
        Arrays.fill(inverse, -1);
        for (int k = 0; k < list.length; k++) {
            inverse[list[k]] = k;
        }
        return inverse;
    }

    /** The descendants of the root, each after its own. */
    private static int[] postorder(Incidence children, int root) {
        IntList reversed = new IntList();
        int[] stack = new int[root + 1];
        stack[0] = root;
        for (int height = 1; height > 0; ) {
            int node = stack[--height];
            reversed.add(node);
            for (int k = children.start(node); k < children.end(node); k++) {
                stack[height++] = children.places()[k];
            }
        }
        return IntStream.range(1, reversed.size())
                .map(k -> reversed.get(reversed.size() - k))
                .toArray();
    }

    /** Adds the nodes one by one. A border is the union of the children's borders and the pivots' later neighbours. */
    private final class Builder {
        private final Graph graph;
        private final int[] unknowns;
        private final int[] firstUnknown;
        private final List<int[]> borders = new ArrayList<>();
        private final int[] marks;
        private int end;

        Builder(Graph graph, int[] unknowns) {
            this.graph = graph;
            this.unknowns = unknowns;
            marks = new int[graph.size()];
            firstUnknown = new int[graph.size() + 1];
            System.arraycopy(graph.weights(), 0, firstUnknown, 1, graph.size());
            Csr.accumulate(firstUnknown);
        }

        void add(int vertices, int[] children) {
            int start = end;
            end += vertices;
            IntList found = new IntList();
            collect(graph.neighbours(), graph.starts()[start], graph.starts()[end], found);
            double work = 0;
            for (int child : children) {
                collect(borders.get(child), 0, borders.get(child).length, found);
                work += nodes.get(child).subtreeWork;
            }
            int[] later = found.toArray();
            Arrays.sort(later);
            borders.add(later);
            IntList border = new IntList(4 * later.length);
            for (int v : later) {
                for (int k = firstUnknown[v]; k < firstUnknown[v + 1]; k++) {
                    border.add(unknowns[k]);
                }
            }
            int[] pivots = Arrays.copyOfRange(unknowns, firstUnknown[start], firstUnknown[end]);
            long size = (long) pivots.length + border.size();
            entries += pivots.length * (size + border.size() + 1) / 2;
            largestFront = Math.max(largestFront, size);
            work += (double) size * (double) size * (pivots.length + 20);
            int first = children.length == 0 ? nodes.size() : nodes.get(children[0]).firstDescendant;
            nodes.add(new Node(pivots, border.toArray(), children, first, work));
        }

        private void collect(int[] vertices, int from, int to, IntList found) {
            for (int k = from; k < to; k++) {
                if (vertices[k] >= end && marks[vertices[k]] != end) {
                    marks[vertices[k]] = end;
                    found.add(vertices[k]);
                }
            }
        }
    }
}

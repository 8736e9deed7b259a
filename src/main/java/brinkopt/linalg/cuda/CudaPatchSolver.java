package brinkopt.linalg.cuda;

import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.Patch;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.runtime.IntList;
import brinkopt.runtime.LongIntMap;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Factor;
import brinkopt.sparse.Incidence;
import brinkopt.sparse.Supernode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The kernels of patches.cu, with the factors of all patches on the card, sorted by height in their trees. */
final class CudaPatchSolver implements Preconditioner {
    private record Front(int patch, int index, int height, Supernode node) {}

    private final KernelModule module;
    private final long[] struct;
    /** The kernels index the panels with ints. */
    private static final int MAX_ENTRIES = 2_000_000_000;

    /** The first slot at each height, and one more. */
    private final IntList heightStarts = new IntList();

    CudaPatchSolver(Session session, Cleanup owner, List<Patch> patches) {
        module = session.module(KernelSource.PATCHES);
        List<Front> fronts = byHeight(patches);
        int[] firstSlot = new int[fronts.size() + 1];
        int[] panelStart = new int[fronts.size() + 1];
        int[][] places = patches.stream()
                .map(patch -> new int[patch.factor().supernodes().size()])
                .toArray(int[][]::new);
        for (int f = 0; f < fronts.size(); f++) {
            Front front = fronts.get(f);
            places[front.patch][front.index] = f;
            firstSlot[f + 1] = firstSlot[f] + front.node.unknowns().length;
            long end = panelStart[f] + (long) front.node.pivots() * front.node.unknowns().length;
            if (end > MAX_ENTRIES) {
                throw DeviceFailure.outOfMemory("the subdomains' factors exceed the limit of 16 GB");
            }
            panelStart[f + 1] = (int) end;
            if (front.height == heightStarts.size()) {
                heightStarts.add(firstSlot[f]);
            }
        }
        Slots slots = new Slots(firstSlot[fronts.size()]);
        heightStarts.add(slots.frontOfSlot.length);
        double[] panels = new double[panelStart[fronts.size()]];
        Parallel.ranges(fronts.size(), 16, (from, to) -> {
            for (int f = from; f < to; f++) {
                Front front = fronts.get(f);
                Patch patch = patches.get(front.patch);
                front.node.invertPanel(panels, panelStart[f]);
                slots.fill(f, firstSlot[f], front.node, patch);
                int parent = patch.factor().parents()[front.index];
                if (parent >= 0) {
                    slots.link(
                            firstSlot[f],
                            front.node,
                            firstSlot[places[front.patch][parent]],
                            patch.factor().supernodes().get(parent));
                }
            }
        });
        Incidence children = Incidence.of(slots.parentSlot, slots.parentSlot.length);
        int[] pivots = fronts.stream().mapToInt(front -> front.node.pivots()).toArray();
        Card card = session.card;
        struct = Stream.of(
                        Stream.of(
                                        slots.frontOfSlot,
                                        firstSlot,
                                        pivots,
                                        panelStart,
                                        children.starts(),
                                        children.places(),
                                        slots.parentSlot,
                                        slots.source,
                                        slots.target)
                                .map(table -> card.upload(table, owner)),
                        Stream.of(slots.scale, slots.inverseDiagonal, slots.inverseBeside, panels)
                                .map(table -> card.upload(table, owner)),
                        Stream.generate(() -> card.allocate((long) Double.BYTES * slots.scale.length, owner))
                                .limit(2))
                .flatMap(buffers -> buffers)
                .mapToLong(buffer -> buffer.address)
                .toArray();
    }

    private static List<Front> byHeight(List<Patch> patches) {
        List<Front> fronts = new ArrayList<>();
        for (int p = 0; p < patches.size(); p++) {
            Factor factor = patches.get(p).factor();
            int[] heights = new int[factor.parents().length];
            for (int i = 0; i < heights.length; i++) {
                fronts.add(new Front(p, i, heights[i], factor.supernodes().get(i)));
                if (factor.parents()[i] >= 0) {
                    heights[factor.parents()[i]] = Math.max(heights[factor.parents()[i]], heights[i] + 1);
                }
            }
        }
        fronts.sort(Comparator.comparingInt(Front::height));
        return fronts;
    }

    @Override
    public void apply(Vector b, Vector x) {
        for (int height = 0; height + 1 < heightStarts.size(); height++) {
            module.launch("gatherUp", slotsAt(height), heightStarts.get(height), struct, b);
            module.launch("solveUp", slotsAt(height), heightStarts.get(height), struct);
        }
        for (int height = heightStarts.size() - 2; height >= 0; height--) {
            module.launch("gatherDown", slotsAt(height), heightStarts.get(height), struct);
            module.launch("solveDown", slotsAt(height), heightStarts.get(height), struct, x);
        }
    }

    private int slotsAt(int height) {
        return heightStarts.get(height + 1) - heightStarts.get(height);
    }

    /** The tables by slot. */
    private static final class Slots {
        final int[] frontOfSlot;
        final int[] parentSlot;
        final int[] source;
        final int[] target;
        final double[] scale;
        final double[] inverseDiagonal;
        final double[] inverseBeside;

        Slots(int count) {
            frontOfSlot = new int[count];
            parentSlot = new int[count];
            source = new int[count];
            target = new int[count];
            scale = new double[count];
            inverseDiagonal = new double[count];
            inverseBeside = new double[count];
            Arrays.fill(parentSlot, -1);
        }

        void fill(int front, int first, Supernode node, Patch patch) {
            Arrays.fill(frontOfSlot, first, first + node.unknowns().length, front);
            for (int k = 0; k < node.pivots(); k++) {
                source[first + k] = patch.sources()[node.unknowns()[k]];
                target[first + k] = patch.targets()[node.unknowns()[k]];
                scale[first + k] = patch.factor().scales()[node.unknowns()[k]];
                inverseDiagonal[first + k] = node.inverseDiagonal()[k];
                inverseBeside[first + k] = node.inverseBeside()[k];
            }
        }

        void link(int first, Supernode node, int parentFirst, Supernode parent) {
            LongIntMap slotOfUnknown = new LongIntMap();
            for (int k = 0; k < parent.unknowns().length; k++) {
                slotOfUnknown.put(parent.unknowns()[k], parentFirst + k);
            }
            for (int k = node.pivots(); k < node.unknowns().length; k++) {
                parentSlot[first + k] = slotOfUnknown.get(node.unknowns()[k]);
            }
        }
    }
}

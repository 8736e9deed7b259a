package brinkopt.io;

import brinkopt.fem.FlowSpace;
import java.util.BitSet;

/** A flow as checkpoints hold it: its nodes come as the cells first name them, however the space numbers them. */
final class StoredFlow {
    private StoredFlow() {}

    static double[] store(FlowSpace space, double[] flow) {
        return reorder(space, flow, true);
    }

    static double[] restore(FlowSpace space, double[] stored) {
        return reorder(space, stored, false);
    }

    private static double[] reorder(FlowSpace space, double[] source, boolean storing) {
        double[] target = source.clone();
        BitSet named = new BitSet(space.nodeCount());
        int stored = 0;
        for (int node : space.cellNodes()) {
            if (!named.get(node)) {
                named.set(node);
                int own = node * space.width();
                System.arraycopy(source, storing ? own : stored, target, storing ? stored : own, space.width());
                stored += space.width();
            }
        }
        return target;
    }
}

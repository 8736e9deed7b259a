package brinkopt.fem;

import java.util.BitSet;

/**
 * The labels of the boundary facets that are open, of those along which the flow slips, and of those whose velocity is
 * fitted. All others are walls or inlets.
 */
public record Sides(BitSet open, BitSet slip, BitSet measured) {
    public static Sides closed() {
        return new Sides(new BitSet(), new BitSet(), new BitSet());
    }

    /** Those through which the pressure drives a flow, and so has its level. */
    BitSet draining() {
        BitSet both = (BitSet) open.clone();
        both.or(measured);
        return both;
    }
}

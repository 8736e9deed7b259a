package brinkopt.fem;

import java.util.BitSet;

/**
 * The labels of the boundary facets that are open, and of those along which the flow slips. All others are walls or
 * inlets.
 */
public record Sides(BitSet open, BitSet slip) {
    public static Sides closed() {
        return new Sides(new BitSet(), new BitSet());
    }
}

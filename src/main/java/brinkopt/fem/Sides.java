package brinkopt.fem;

import java.util.BitSet;

/**
 * The labels of the boundary facets that are open, of those along which the flow slips, and of those whose velocity is
 * fitted. All others are walls or inlets.
 *
 * @param axisymmetric whether the mesh is turned about the x axis. Its facets there then slip, whatever their label
 */
public record Sides(BitSet open, BitSet slip, BitSet measured, boolean axisymmetric) {
    public static Sides closed() {
        return closed(false);
    }

    public static Sides closed(boolean axisymmetric) {
        return new Sides(new BitSet(), new BitSet(), new BitSet(), axisymmetric);
    }
}

package brinkopt.mesh;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** A refined mesh, and for each of its cells the coarse cell that contains it. */
public record Refined(Mesh mesh, int[] parents) {

    public static Refined unchanged(Mesh mesh) {
        return new Refined(mesh, IntStream.range(0, mesh.cellCount()).toArray());
    }

    /** The cells that are their parent's only child, and so that cell unchanged. */
    public static BitSet onlyChildren(int[] parents) {
        int[] children = new int[parents.length];
        for (int parent : parents) {
            children[parent]++;
        }
        BitSet alone = new BitSet(parents.length);
        for (int cell = 0; cell < parents.length; cell++) {
            alone.set(cell, children[parents[cell]] == 1);
        }
        return alone;
    }

    /** This refinement followed by another. */
    public Refined then(Refined next) {
        return new Refined(
                next.mesh,
                Arrays.stream(next.parents).map(cell -> parents[cell]).toArray());
    }
}

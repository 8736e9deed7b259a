package brinkopt.mesh;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A refined mesh, and for each of its cells the coarse cell that contains it. Those come in rising order. */
public record Refined(Mesh mesh, int[] parents) {

    public static Refined unchanged(Mesh mesh) {
        return new Refined(mesh, IntStream.range(0, mesh.cellCount()).toArray());
    }

    /** Whether a cell is its parent's only child, and so that cell unchanged.  */
    public static boolean isOnlyChild(int[] parents, int cell) {
        return (cell == 0 || parents[cell - 1] != parents[cell])
                && (cell + 1 == parents.length || parents[cell + 1] != parents[cell]);
    }

    /** This refinement followed by another. */
    public Refined then(Refined next) {
        return new Refined(
                next.mesh,
                Arrays.stream(next.parents).map(cell -> parents[cell]).toArray());
    }
}

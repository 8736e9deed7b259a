package brinkopt.fem;

import brinkopt.mesh.Mesh;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.BiPredicate;

/** Tells the kinds of a mesh's boundary facets apart. A facet is given by its cell and the corner opposite it. */
public final class BoundaryFacets {
    /** A facet is on the axis if it is nearer to that than this share of its length. */
    private static final double ON_AXIS = 1e-6;

    private final Mesh mesh;
    private final Sides sides;

    BoundaryFacets(Mesh mesh, Sides sides) {
        this.mesh = mesh;
        this.sides = sides;
    }

    public boolean isAxis(int cell, int corner) {
        return sides.axisymmetric() && isOnAxis(cell, corner);
    }

    /** Whether a facet of a plane mesh lies on y = 0. */
    private boolean isOnAxis(int cell, int corner) {
        int a = mesh.vertex(cell, (corner + 1) % 3);
        int b = mesh.vertex(cell, (corner + 2) % 3);
        double radii = Math.abs(mesh.coordinate(a, FlowSpace.RADIAL)) + Math.abs(mesh.coordinate(b, FlowSpace.RADIAL));
        return radii < ON_AXIS * Math.abs(mesh.coordinate(a, 0) - mesh.coordinate(b, 0));
    }

    private boolean has(BitSet labels, int cell, int corner) {
        return mesh.neighbour(cell, corner) < 0 && labels.get(mesh.facetLabel(cell, corner)) && !isAxis(cell, corner);
    }

    public boolean isOutflow(int cell, int corner) {
        return has(sides.open(), cell, corner);
    }

    public boolean isSlip(int cell, int corner) {
        return has(sides.slip(), cell, corner) || isAxis(cell, corner);
    }

    public boolean isMeasured(int cell, int corner) {
        return has(sides.measured(), cell, corner);
    }

    /** Whether the velocity is given on a facet. */
    public boolean isHeld(int cell, int corner) {
        return mesh.neighbour(cell, corner) < 0
                && !isOutflow(cell, corner)
                && !isSlip(cell, corner)
                && !isMeasured(cell, corner);
    }

    /** Those of a kind, such as {@link #isHeld}. A facet is (d + 1) cell + corner. */
    public int[] where(BiPredicate<Integer, Integer> kind) {
        int size = mesh.dimension() + 1;
        return Arrays.stream(mesh.boundaryFacets())
                .filter(facet -> kind.test(facet / size, facet % size))
                .toArray();
    }

    public int[] held() {
        return where(this::isHeld);
    }

    public int[] open() {
        return where(this::isOutflow);
    }

    public int[] measured() {
        return where(this::isMeasured);
    }
}

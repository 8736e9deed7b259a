package brinkopt.io.gmsh;

import brinkopt.error.InputException;
import brinkopt.mesh.BoxTree;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.DisjointSets;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Finds parts of a mesh that overlap, or touch without sharing nodes, by looking for cells at its boundary. */
final class Contacts {
    /** A gap below this share of a cell's height is a seam with rounded coordinates, and no thin wall. */
    private static final double GAP = 1e-3;

    /** Points this far outside a cell, in barycentric coordinates, are on its boundary but for rounding. */
    private static final double SLACK = 1e-6;

    private static final String REMEDY = "In Gmsh, join parts that touch or overlap with BooleanFragments or Coherence,"
            + " so that they share their curves and surfaces, and mesh again";

    private final Mesh mesh;
    private final int d;
    private final int[] cells;
    private final BoxTree tree;
    private final Simplex other;
    private final double[] barycentric;

    private Contacts(Mesh mesh, int[] facets) {
        this.mesh = mesh;
        d = mesh.dimension();
        // A part can lie wholly inside another. A single part meets itself first at its boundary.
        cells = hasParts(mesh) ? IntStream.range(0, mesh.cellCount()).toArray() : outerCells(mesh, facets);
        int[] corners = new int[cells.length * (d + 1)];
        Arrays.setAll(corners, k -> mesh.vertex(cells[k / (d + 1)], k % (d + 1)));
        tree = new BoxTree(d, mesh.coordinates(), corners, d + 1);
        other = new Simplex(mesh);
        barycentric = new double[d + 1];
    }

    /** An overlap is an error. A seam gets a note, since it may be meant as a wall without thickness. */
    static void check(Mesh mesh, Consumer<String> notes) {
        int[] facets = mesh.boundaryFacets();
        Contacts contacts = new Contacts(mesh, facets);
        Simplex simplex = new Simplex(mesh);
        BitSet seen = new BitSet();
        double[] seam = {};
        for (int facet : facets) {
            int cell = facet / (mesh.dimension() + 1);
            if (contacts.isCovered(simplex.moveTo(cell).centroid(), 0, found -> found != cell)) {
                throw new InputException("parts of the mesh overlap near " + Text.point(simplex.centroid())
                        + ", and would each have a flow of their own. " + REMEDY);
            }
            seam = seam.length > 0 ? seam : contacts.seam(simplex, facet, seen);
        }
        if (seam.length > 0) {
            notes.accept("parts of the mesh touch near " + Text.point(seam)
                    + " without sharing nodes, so there is a wall" + " between them and no fluid passes. " + REMEDY);
        }
    }

    /** Whether some cells cannot be reached from others through facets. */
    private static boolean hasParts(Mesh mesh) {
        DisjointSets parts = new DisjointSets(mesh.cellCount());
        for (int cell = 0; cell < mesh.cellCount(); cell++) {
            for (int corner = 0; corner <= mesh.dimension(); corner++) {
                parts.join(cell, Math.max(cell, mesh.neighbour(cell, corner)));
            }
        }
        return IntStream.range(0, mesh.cellCount()).anyMatch(cell -> parts.root(cell) > 0);
    }

    private static int[] outerCells(Mesh mesh, int[] facets) {
        BitSet outer = new BitSet();
        Arrays.stream(facets).forEach(facet -> outer.set(facet / (mesh.dimension() + 1)));
        return outer.stream().toArray();
    }

    /** Just outside the facet's middle, or one of its vertices, if a foreign cell is there; else nothing. */
    private double[] seam(Simplex simplex, int facet, BitSet seen) {
        int cell = facet / (d + 1);
        double[] weights = new double[d + 1];
        Arrays.setAll(weights, corner -> corner == facet % (d + 1) ? -GAP : (1 + GAP) / d);
        double[] outside = new double[d];
        Arrays.setAll(outside, axis -> simplex.position(weights, axis));
        if (isCovered(outside, 0, found -> found != cell)) {
            return outside;
        }
        // On a curved seam the facets of two parts may leave gaps, but a vertex of each still lies on the other.
        for (int corner = 0; corner <= d; corner++) {
            int vertex = mesh.vertex(cell, corner);
            if (weights[corner] > 0 && !seen.get(vertex)) {
                seen.set(vertex);
                if (isCovered(
                        mesh.point(vertex), SLACK * simplex.diameter(), found -> mesh.cornerAt(found, vertex) < 0)) {
                    return mesh.point(vertex);
                }
            }
        }
        return new double[0];
    }

    /** Whether a foreign cell holds the point. Only those whose boxes are within reach are tried. */
    private boolean isCovered(double[] point, double reach, IntPredicate isForeign) {
        boolean[] covered = {false};
        tree.search(point, reach * reach, item -> {
            covered[0] = isForeign.test(cells[item]) && holds(cells[item], point);
            return covered[0] ? -1 : reach * reach;
        });
        return covered[0];
    }

    private boolean holds(int cell, double[] point) {
        other.moveTo(cell).locate(point, barycentric);
        for (double weight : barycentric) {
            if (weight < -SLACK) {
                return false;
            }
        }
        return true;
    }
}

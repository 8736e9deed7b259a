package brinkopt.mesh;

import brinkopt.error.InputException;
import brinkopt.runtime.IntList;
import brinkopt.sparse.Incidence;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Makes a coarser mesh of about the same domain, by moving vertices onto neighbours. No two neighbours are kept on
 * purpose, so the cells become about twice as wide everywhere. Corners, creases and the borders of labels stay.
 */
public final class Collapse {
    /** A move may leave a cell this share of the quality that the worst one at its vertex had at first. */
    private static final double WORSE = 0.3;

    /** A boundary facet may turn by 12°, so a circle keeps some fifteen sides. */
    private static final double STRAIGHT = Math.cos(Math.toRadians(12));

    /** A vertex that could not move may do so once its neighbours have. */
    private static final int SWEEPS = 3;

    private final Mesh mesh;
    private final int d;
    private final Simplices cells;
    private final Simplices facets;
    private final Simplex simplex;

    /** Cells or boundary facets as they are now, with those at each vertex. One that is gone has -1 for its corners. */
    private final class Simplices {
        final int size;
        final int[] corners;
        private final int[][] around = new int[mesh.vertexCount()][];

        Simplices(int size, int[] corners) {
            this.size = size;
            this.corners = corners;
            Incidence all = Incidence.of(corners, around.length);
            for (int vertex = 0; vertex < around.length; vertex++) {
                around[vertex] = Arrays.copyOfRange(all.places(), all.start(vertex), all.end(vertex));
            }
        }

        /** The places at which those that are left have a vertex. */
        int[] at(int vertex) {
            int count = 0;
            for (int place : around[vertex]) {
                if (corners[place] == vertex) {
                    around[vertex][count++] = place;
                }
            }
            around[vertex] = count < around[vertex].length ? Arrays.copyOf(around[vertex], count) : around[vertex];
            return around[vertex];
        }

        /** Whether the one with this place has a vertex. */
        boolean has(int place, int vertex) {
            for (int k = place - place % size, end = k + size; k < end; k++) {
                if (corners[k] == vertex) {
                    return true;
                }
            }
            return false;
        }

        void move(int vertex, int onto) {
            int[] moved = at(vertex);
            for (int place : moved) {
                if (has(place, onto)) {
                    Arrays.fill(corners, place - place % size, place - place % size + size, -1);
                } else {
                    corners[place] = onto;
                }
            }
            int known = around[onto].length;
            around[onto] = Arrays.copyOf(around[onto], known + moved.length);
            System.arraycopy(moved, 0, around[onto], known, moved.length);
        }

        int[] left() {
            return IntStream.range(0, corners.length / size)
                    .filter(k -> corners[k * size] >= 0)
                    .toArray();
        }
    }

    private final int[] labels;

    private Collapse(Mesh mesh) {
        this.mesh = mesh;
        d = mesh.dimension();
        cells = new Simplices(d + 1, mesh.corners().clone());
        int[] boundary = mesh.boundaryFacets();
        facets = new Simplices(
                d,
                Arrays.stream(boundary)
                        .flatMap(facet -> others(mesh.corners(), facet))
                        .toArray());
        labels = Arrays.stream(boundary).map(facet -> mesh.facetLabels()[facet]).toArray();
        simplex = new Simplex(d, mesh.coordinates(), cells.corners);
    }

    /** Nothing if the result is no mesh, as can happen where a curved boundary has narrow parts. */
    public static Optional<Mesh> of(Mesh mesh) {
        Collapse work = new Collapse(mesh);
        BitSet kept = work.independent();
        double[] least = new double[mesh.vertexCount()];
        Arrays.setAll(least, vertex -> kept.get(vertex) ? 0 : WORSE * work.worst(vertex, vertex, 0));
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            for (int vertex = kept.nextClearBit(0); vertex < least.length; vertex = kept.nextClearBit(vertex + 1)) {
                work.remove(vertex, least[vertex]);
            }
        }
        try {
            return work.result();
        } catch (InputException e) {
            return Optional.empty();
        }
    }

    /** The vertices of a cell but for one of its places. */
    private IntStream others(int[] corners, int place) {
        return IntStream.range(0, d).map(k -> corners[place - place % (d + 1) + (place + 1 + k) % (d + 1)]);
    }

    /** As many vertices as there are without two neighbours, those of the boundary first. */
    private BitSet independent() {
        BitSet kept = new BitSet();
        BitSet covered = new BitSet();
        for (int k = 0, count = mesh.vertexCount(); k < 2 * count; k++) {
            int vertex = k % count;
            if (!covered.get(vertex) && (k >= count || facets.at(vertex).length > 0)) {
                kept.set(vertex);
                for (int place : cells.at(vertex)) {
                    for (int corner = 0; corner <= d; corner++) {
                        covered.set(mesh.vertex(place / (d + 1), corner));
                    }
                }
            }
        }
        return kept;
    }

    /** Moves it onto the neighbour that leaves the best cells, if they have some quality. */
    private void remove(int vertex, double least) {
        IntList tried = new IntList();
        int best = -1;
        double quality = least;
        for (int place : cells.at(vertex)) {
            for (int k = place - place % (d + 1), end = k + d; k <= end; k++) {
                int other = cells.corners[k];
                if (other != vertex && !tried.contains(other)) {
                    tried.add(other);
                    double found = keepsBoundary(vertex, other) ? worst(vertex, other, quality) : 0;
                    best = found > quality ? other : best;
                    quality = Math.max(quality, found);
                }
            }
        }
        if (best >= 0) {
            cells.move(vertex, best);
            facets.move(vertex, best);
        }
    }

    /** The least of volume over diameter to the d, for the cells that a move leaves. It gives up below a bound. */
    private double worst(int vertex, int onto, double bound) {
        double worst = Double.POSITIVE_INFINITY;
        for (int place : cells.at(vertex)) {
            if (worst > bound && (onto == vertex || !cells.has(place, onto))) {
                boolean positive = simplex.moveTo(place / (d + 1)).isPositivelyOriented();
                cells.corners[place] = onto;
                double diameter = simplex.moveTo(place / (d + 1)).diameter();
                cells.corners[place] = vertex;
                double quality = simplex.volume() / (diameter * diameter * (d == 2 ? 1 : diameter));
                worst = Math.min(worst, simplex.isPositivelyOriented() == positive ? quality : 0);
            }
        }
        return Double.isFinite(worst) ? worst : 0;
    }

    /** Whether the move runs along facets of each label at the vertex, and hardly turns the others. */
    private boolean keepsBoundary(int vertex, int onto) {
        int[] places = facets.at(vertex);
        for (int place : places) {
            if (Arrays.stream(places)
                    .noneMatch(other -> labels[other / d] == labels[place / d] && facets.has(other, onto))) {
                return false;
            }
            if (!facets.has(place, onto)) {
                double[] before = normal(place, vertex);
                double[] after = normal(place, onto);
                if (!(Kernels.PLAIN.dot(before, 0, after, 0, 3) > STRAIGHT)) {
                    return false;
                }
            }
        }
        return true;
    }

    /** The unit normal that a facet has with this vertex at one of its places. An edge is a strip along z. */
    private double[] normal(int place, int vertex) {
        double[][] edges = {new double[3], {0, 0, 1}};
        for (int k = 1; k < d; k++) {
            int other = facets.corners[place - place % d + (place + k) % d];
            for (int axis = 0; axis < d; axis++) {
                edges[k - 1][axis] = mesh.coordinate(other, axis) - mesh.coordinate(vertex, axis);
            }
        }
        double[] normal = new double[3];
        Arrays.setAll(
                normal,
                k -> edges[0][(k + 1) % 3] * edges[1][(k + 2) % 3] - edges[0][(k + 2) % 3] * edges[1][(k + 1) % 3]);
        double length = Math.sqrt(Kernels.PLAIN.dot(normal, 0, normal, 0, 3));
        Arrays.setAll(normal, k -> normal[k] / length);
        return normal;
    }

    private Optional<Mesh> result() {
        int[] left = cells.left();
        int[] vertices = IntStream.range(0, mesh.vertexCount())
                .filter(vertex -> cells.at(vertex).length > 0)
                .toArray();
        int[] old = new int[left.length * (d + 1)];
        int[] corners = new int[old.length];
        double[] coordinates = new double[d * vertices.length];
        Arrays.setAll(old, k -> cells.corners[left[k / (d + 1)] * (d + 1) + k % (d + 1)]);
        Arrays.setAll(corners, k -> Arrays.binarySearch(vertices, old[k]));
        Arrays.setAll(coordinates, k -> mesh.coordinate(vertices[k / d], k % d));
        int[] facetLabels = new int[corners.length];
        Mesh coarse = new Mesh(
                d,
                coordinates,
                corners,
                Arrays.stream(left).map(mesh::cellLabel).toArray(),
                facetLabels,
                mesh.groups());
        for (int facet : coarse.boundaryFacets()) {
            int[] own = others(old, facet).toArray();
            IntStream same = Arrays.stream(facets.at(own[0]))
                    .filter(place -> facets.has(place, own[1]) && facets.has(place, own[d - 1]));
            OptionalInt place = same.findAny();
            if (place.isEmpty()) {
                return Optional.empty();
            }
            facetLabels[facet] = labels[place.getAsInt() / d];
        }
        return Optional.of(coarse);
    }
}

package brinkopt.mesh;

import brinkopt.runtime.DoubleList;
import brinkopt.runtime.IntList;
import brinkopt.runtime.LongIntMap;
import brinkopt.sparse.Incidence;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The border of the set where a piecewise linear function is above a level, by marching simplices. The mesh's
 * boundary closes it. Segments have the set on their left, and triangles run anticlockwise when seen from outside.
 *
 * @param corners d points for each facet
 */
public record Outline(int dimension, double[] coordinates, int[] corners) {
    /** A crossing keeps this share of its edge from both ends, so that no facet degenerates in single precision. */
    private static final double CLEARANCE = 0.01;

    /** By d - 2 and the number of corners inside less one: the edges that are cut, if those corners come first. */
    private static final int[][][][] CUT_EDGES = {
        {{{0, 1}, {0, 2}}, {{1, 2}, {0, 2}}},
        {{{0, 1}, {0, 2}, {0, 3}}, {{0, 2}, {0, 3}, {1, 3}, {1, 2}}, {{0, 3}, {1, 3}, {2, 3}}}
    };

    /** For the function with these values at the vertices. */
    public static Outline of(Mesh mesh, double[] values, double level) {
        March march = march(mesh, values, level);
        return new Outline(mesh.dimension(), march.coordinates.toArray(), march.corners.toArray());
    }

    private static March march(Mesh mesh, double[] values, double level) {
        March march = new March(
                mesh, Arrays.stream(values).map(value -> value - level).toArray());
        for (int cell = 0; cell < mesh.cellCount(); cell++) {
            march.visit(cell);
        }
        return march;
    }

    /** Some boundary facets of a mesh, with its cells inside. The points are their vertices, in the mesh's order. */
    public static Outline ofFacets(Mesh mesh, int[] facets) {
        int[] corners = Arrays.stream(facets)
                .flatMap(facet -> Arrays.stream(mesh.outwardVertices(facet)))
                .toArray();
        int[] vertices = Arrays.stream(corners).distinct().sorted().toArray();
        Arrays.setAll(corners, k -> Arrays.binarySearch(vertices, corners[k]));
        return new Outline(
                mesh.dimension(),
                Arrays.stream(vertices)
                        .boxed()
                        .flatMapToDouble(vertex -> Arrays.stream(mesh.point(vertex)))
                        .toArray(),
                corners);
    }

    /** For a plane mesh, the closed surface of the same set between z = 0 and a height. */
    public static Outline extruded(Mesh mesh, double[] values, double level, double height) {
        March march = march(mesh, values, level);
        int[] segments = march.corners.toArray();
        march.corners.clear();
        IntStream.range(0, mesh.cellCount()).forEach(march::fill);
        int[] cap = march.corners.toArray();
        double[] plane = march.coordinates.toArray();
        int count = plane.length / 2;
        IntList corners = new IntList();
        for (int k = 0; k < cap.length; k += 3) {
            corners.addAll(
                    new int[] {cap[k], cap[k + 2], cap[k + 1], count + cap[k], count + cap[k + 1], count + cap[k + 2]});
        }
        for (int k = 0; k < segments.length; k += 2) {
            int a = segments[k];
            int b = segments[k + 1];
            corners.addAll(new int[] {a, b, count + b, a, count + b, count + a});
        }
        double[] coordinates = new double[6 * count];
        Arrays.setAll(coordinates, k -> k % 3 < 2 ? plane[k / 3 % count * 2 + k % 3] : k < 3 * count ? 0 : height);
        return new Outline(3, coordinates, corners.toArray());
    }

    /** For a plane outline, the closed surface that it sweeps about the x axis in so many steps. */
    public Outline turned(int steps) {
        double[] swept = new double[coordinates.length / 2 * steps * 3];
        Arrays.setAll(swept, k -> {
            double angle = 2 * Math.PI * (k / 3 % steps) / steps;
            int point = k / 3 / steps;
            return k % 3 == 0
                    ? coordinates[2 * point]
                    : coordinates[2 * point + 1] * (k % 3 == 1 ? Math.cos(angle) : Math.sin(angle));
        });
        IntPredicate offAxis = point -> coordinates[2 * point + 1] > 0;
        IntBinaryOperator at = (point, step) -> point * steps + (offAxis.test(point) ? step % steps : 0);
        IntList triangles = new IntList();
        for (int k = 0; k < facetCount() * steps; k++) {
            int a = corners[k / steps * 2];
            int b = corners[k / steps * 2 + 1];
            if (offAxis.test(b)) {
                triangles.addAll(new int[] {at.applyAsInt(a, k), at.applyAsInt(b, k), at.applyAsInt(b, k + 1)});
            }
            if (offAxis.test(a)) {
                triangles.addAll(new int[] {at.applyAsInt(a, k), at.applyAsInt(b, k + 1), at.applyAsInt(a, k + 1)});
            }
        }
        return new Outline(3, swept, triangles.toArray());
    }

    public int facetCount() {
        return corners.length / dimension;
    }

    public double coordinate(int facet, int corner, int axis) {
        return coordinates[corners[facet * dimension + corner] * dimension + axis];
    }

    /** What it encloses: the sum of the signed cones from one point to the facets. */
    public double volume() {
        int[] cone = new int[dimension + 1];
        Simplex simplex = new Simplex(dimension, coordinates, cone);
        double sum = 0;
        for (int first = 0; first < corners.length; first += dimension) {
            System.arraycopy(corners, first, cone, 1, dimension);
            sum += simplex.moveTo(0).isPositivelyOriented() ? simplex.volume() : -simplex.volume();
        }
        return sum;
    }

    /** In 2D, the points of each closed line. The first one comes again at the end. */
    public List<int[]> loops() {
        int[] starts = IntStream.range(0, facetCount())
                .map(facet -> corners[2 * facet])
                .toArray();
        Incidence leaving = Incidence.of(starts, coordinates.length / 2);
        int[] taken = new int[coordinates.length / 2];
        List<int[]> loops = new ArrayList<>();
        for (int start : starts) {
            IntList loop = new IntList();
            int point = start;
            while (leaving.start(point) + taken[point] < leaving.end(point)) {
                loop.add(point);
                point = corners[2 * leaving.places()[leaving.start(point) + taken[point]++] + 1];
            }
            if (loop.size() > 0) {
                loop.add(point);
                loops.add(loop.toArray());
            }
        }
        return loops;
    }

    /** Collects the facets. Their orientation follows from that of the cells alone, so rounding cannot turn one. */
    private static final class March {
        final DoubleList coordinates = new DoubleList();
        final IntList corners = new IntList();
        private final LongIntMap numbers = new LongIntMap();
        private final Mesh mesh;
        private final double[] values;
        private final Simplex simplex;
        private final int d;

        March(Mesh mesh, double[] values) {
            this.mesh = mesh;
            this.values = values;
            simplex = new Simplex(mesh);
            d = mesh.dimension();
        }

        void visit(int cell) {
            int[] vertices = new int[d + 1];
            int inside = 0;
            boolean swapped = false;
            for (int k = 0; k <= d; k++) {
                vertices[k] = mesh.vertex(cell, k);
                if (isInside(vertices[k])) {
                    swapped ^= k != inside;
                    vertices[k] = vertices[inside];
                    vertices[inside++] = mesh.vertex(cell, k);
                }
            }
            if (inside == 0) {
                return;
            }
            boolean mirrored = !simplex.moveTo(cell).isPositivelyOriented();
            if (inside <= d) {
                add(
                        Arrays.stream(CUT_EDGES[d - 2][inside - 1])
                                .mapToInt(edge -> point(vertices[edge[0]], vertices[edge[1]]))
                                .toArray(),
                        d,
                        mirrored != swapped);
            }
            for (int k = 0; k <= d; k++) {
                if (mesh.neighbour(cell, k) < 0) {
                    add(partInside(cell, k), d, mirrored != (k % 2 == 1));
                }
            }
        }

        /** Adds the part of a triangle that is inside, as triangles. */
        void fill(int cell) {
            add(partInside(cell, 3), 3, !simplex.moveTo(cell).isPositivelyOriented());
        }

        /** Of the facet opposite a corner or, for one beyond its last, of a triangle. */
        private int[] partInside(int cell, int corner) {
            IntList polygon = new IntList();
            int size = corner > d ? 3 : d;
            for (int k = 0; k < size; k++) {
                int next = (k + 1) % size;
                int a = mesh.vertex(cell, k < corner ? k : k + 1);
                int b = mesh.vertex(cell, next < corner ? next : next + 1);
                if (isInside(a)) {
                    polygon.add(point(a, a));
                }
                if (isInside(a) != isInside(b) && (size == 3 || k == 0)) {
                    polygon.add(point(a, b));
                }
            }
            return polygon.toArray();
        }

        /** A segment, or a polygon as a fan of triangles. */
        private void add(int[] polygon, int size, boolean reversed) {
            for (int last = size - 1; last < polygon.length; last++) {
                if (size == 3) {
                    corners.add(polygon[0]);
                }
                corners.add(polygon[reversed ? last : last - 1]);
                corners.add(polygon[reversed ? last - 1 : last]);
            }
        }

        /** The crossing between two vertices, or the vertex itself if they are the same. */
        private int point(int a, int b) {
            long key = LongIntMap.pair(a, b);
            if (numbers.get(key) == LongIntMap.ABSENT) {
                numbers.put(key, coordinates.size() / d);
                double zero = a == b ? 0 : values[a] / (values[a] - values[b]);
                double share = Math.max(CLEARANCE, Math.min(1 - CLEARANCE, zero));
                for (int axis = 0; axis < d; axis++) {
                    double from = mesh.coordinate(a, axis);
                    coordinates.add(from + share * (mesh.coordinate(b, axis) - from));
                }
            }
            return numbers.get(key);
        }

        private boolean isInside(int vertex) {
            return values[vertex] > 0;
        }
    }
}

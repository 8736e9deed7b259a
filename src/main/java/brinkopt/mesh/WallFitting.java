package brinkopt.mesh;

import brinkopt.sparse.Incidence;
import brinkopt.sparse.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Moves the vertices of a {@link LatticeMesh} so that its wall follows an image's zero level. Open ends stay in their
 * planes.
 */
public final class WallFitting {
    /** Of the smoothing, and of the moves onto the wall. More change the worst cell, and the wall, by little. */
    private static final int SWEEPS = 6;

    private static final int PASSES = 4;

    /**
     * A move onto the wall may lower the worst quality at its vertex to this, and is halved so many times to that end.
     */
    private static final double POOR = 0.12;

    private static final int HALVINGS = 3;

    private final Mesh mesh;
    private final Image level;
    private final int d;
    private final double[] coordinates;
    private final Simplex simplex;
    private final BitSet positive = new BitSet();
    private final List<int[]> walls = new ArrayList<>();
    private final BitSet onWall = new BitSet();

    /** For each vertex, the distinct normals of the open ends that it lies on. */
    private final Map<Integer, List<double[]>> planes = new HashMap<>();

    private WallFitting(Mesh mesh, Image level) {
        this.mesh = mesh;
        this.level = level;
        d = mesh.dimension();
        coordinates = mesh.coordinates().clone();
        simplex = new Simplex(d, coordinates, mesh.corners());
        IntStream.range(0, mesh.cellCount())
                .filter(cell -> simplex.moveTo(cell).isPositivelyOriented())
                .forEach(positive::set);
        BitSet labels = mesh.groups().find(d - 1, LatticeMesh.WALL).orElseGet(BitSet::new);
        for (int facet : mesh.boundaryFacets()) {
            int[] vertices = mesh.facetVertices(facet);
            double[] normal = simplex.moveTo(facet / (d + 1)).normal(facet % (d + 1));
            if (labels.get(mesh.facetLabels()[facet])) {
                walls.add(vertices);
                Arrays.stream(vertices).forEach(onWall::set);
            } else {
                Arrays.stream(vertices)
                        .mapToObj(vertex -> planes.computeIfAbsent(vertex, key -> new ArrayList<>()))
                        .filter(known ->
                                known.stream().allMatch(other -> Math.abs(Turns.along(other, normal, 0)) < 0.5))
                        .forEach(known -> known.add(normal));
            }
        }
    }

    /**
     * Each vertex goes to the middle of its neighbours, along the wall if it is there, where that helps its worst cell.
     */
    public static Mesh relaxed(Mesh mesh, Image level) {
        WallFitting work = new WallFitting(mesh, level);
        for (int k = 0; k < SWEEPS * mesh.vertexCount(); k++) {
            work.relax(k % mesh.vertexCount());
        }
        return work.straddling();
    }

    /** The wall's facets lie on the level in the mean. With their corners on it, they would narrow a vessel. */
    public static Mesh onto(Mesh mesh, Image level) {
        return new WallFitting(mesh, level).straddling();
    }

    /** The root mean square of the distance of the wall's facets from the level. */
    public static double roughness(Mesh mesh, Image level) {
        WallFitting work = new WallFitting(mesh, level);
        return Math.sqrt(work.walls.stream()
                .flatMap(facet -> Stream.of(work.point(facet[0]), work.mean(facet), work.mean(facet), work.mean(facet)))
                .mapToDouble(point -> Math.pow(level.depth(point), 2))
                .average()
                .orElse(0));
    }

    private double[] point(int vertex) {
        return Arrays.copyOfRange(coordinates, vertex * d, (vertex + 1) * d);
    }

    private double[] mean(int[] vertices) {
        double[] mean = new double[d];
        Arrays.stream(vertices)
                .forEach(vertex -> Kernels.PLAIN.axpy(1.0 / vertices.length, coordinates, vertex * d, mean, 0, d));
        return mean;
    }

    /** Takes from a move what would leave an open end. */
    private double[] allowed(int vertex, double[] move) {
        planes.getOrDefault(vertex, List.of())
                .forEach(normal -> Kernels.PLAIN.axpy(-Turns.along(normal, move, 0), normal, 0, move, 0, d));
        return move;
    }

    /** The move from a point that lowers its depth by a length. Where an end nearly touches the wall, it does less. */
    private double[] outwards(int vertex, double[] point, double length) {
        double[] gradient = level.gradient(point);
        double steepness = Math.sqrt(Turns.along(gradient, gradient, 0)) + Double.MIN_NORMAL;
        double[] unit =
                allowed(vertex, Arrays.stream(gradient).map(x -> x / steepness).toArray());
        double square = Math.max(0.25, Turns.along(unit, unit, 0));
        return Arrays.stream(unit).map(x -> -x * length / square).toArray();
    }

    private IntStream cellsAt(int vertex) {
        Incidence corners = mesh.cornersAtVertex();
        return Arrays.stream(corners.places(), corners.start(vertex), corners.end(vertex))
                .map(place -> place / (d + 1));
    }

    private double worst(int vertex) {
        return cellsAt(vertex)
                .mapToDouble(cell -> (simplex.moveTo(cell).isPositivelyOriented() == positive.get(cell) ? 1 : -1)
                        * simplex.quality())
                .min()
                .orElseThrow();
    }

    /** Returns whether a vertex has moved, which it does if its cells keep a quality. */
    private boolean tries(int vertex, double[] move, double share, double quality) {
        double[] before = point(vertex);
        Kernels.PLAIN.axpy(share, move, 0, coordinates, vertex * d, d);
        if (worst(vertex) >= quality) {
            return true;
        }
        System.arraycopy(before, 0, coordinates, vertex * d, d);
        return false;
    }

    private void relax(int vertex) {
        double[] move = mean(cellsAt(vertex)
                .flatMap(cell -> IntStream.rangeClosed(0, d).map(k -> mesh.vertex(cell, k)))
                .filter(other -> other != vertex && (!onWall.get(vertex) || onWall.get(other)))
                .distinct()
                .toArray());
        Kernels.PLAIN.axpy(-1, coordinates, vertex * d, move, 0, d);
        allowed(vertex, move);
        double quality = worst(vertex);
        for (double share = 1; share > 0.2; share /= 2) {
            double[] end = point(vertex);
            Kernels.PLAIN.axpy(share, move, 0, end, 0, d);
            for (int k = 0; k < 2 && onWall.get(vertex); k++) {
                Kernels.PLAIN.axpy(1, outwards(vertex, end, level.depth(end)), 0, end, 0, d);
            }
            Kernels.PLAIN.axpy(-1, coordinates, vertex * d, end, 0, d);
            if (tries(vertex, end, 1, quality)) {
                return;
            }
        }
    }

    private Mesh straddling() {
        for (int pass = 0; pass < PASSES; pass++) {
            double[] sums = new double[mesh.vertexCount()];
            double[] areas = new double[sums.length];
            double[] depths = new double[sums.length];
            onWall.stream().forEach(vertex -> depths[vertex] = level.depth(point(vertex)));
            for (int[] facet : walls) {
                double area = PlaneCut.measure(
                        Arrays.stream(facet).mapToObj(this::point).toList());
                // A quadratic's mean over a facet lies d/(d + 1) of the way from that at the corners to that in the
                // middle.
                double bulge = (level.depth(mean(facet))
                                - Arrays.stream(facet)
                                        .mapToDouble(vertex -> depths[vertex])
                                        .average()
                                        .orElseThrow())
                        * d
                        / (d + 1);
                for (int vertex : facet) {
                    sums[vertex] += area * (depths[vertex] + bulge);
                    areas[vertex] += area;
                }
            }
            onWall.stream().forEach(vertex -> {
                double[] move = outwards(vertex, point(vertex), sums[vertex] / areas[vertex]);
                double quality = Math.min(POOR, worst(vertex));
                int halvings = 0;
                while (halvings <= HALVINGS && !tries(vertex, move, Math.scalb(1.0, -halvings), quality)) {
                    halvings++;
                }
            });
        }
        return mesh.movedTo(coordinates);
    }
}

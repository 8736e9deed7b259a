package brinkopt;

import static org.junit.jupiter.api.Assertions.assertEquals;

import brinkopt.adapt.Study;
import brinkopt.mesh.Groups;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Shape;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Meshes for tests, and the properties that every mesh must have. */
public final class Meshes {
    private Meshes() {}

    /** A built-in mesh with each inner vertex moved at random, and its cells in two groups by x. */
    public static Mesh jittered(Shape shape, int n, long seed) {
        Mesh mesh = shape.mesh(n);
        int d = mesh.dimension();
        BitSet onBoundary = new BitSet();
        for (int facet : mesh.boundaryFacets()) {
            Arrays.stream(facetVertices(mesh, facet)).forEach(onBoundary::set);
        }
        Random random = new Random(seed);
        double[] points = mesh.coordinates().clone();
        for (int k = 0; k < points.length; k++) {
            points[k] += onBoundary.get(k / d) ? 0 : (random.nextDouble() - 0.5) * 0.25 / n;
        }
        List<Set<Integer>> labels = new ArrayList<>(mesh.groups().numbersOfLabel());
        labels.addAll(List.of(Set.of(7), Set.of(8)));
        List<Groups.Group> groups = new ArrayList<>(mesh.groups().all());
        groups.addAll(List.of(new Groups.Group(d, 7, "near"), new Groups.Group(d, 8, "far side")));
        int[] cellLabels = new int[mesh.cellCount()];
        Arrays.setAll(
                cellLabels,
                cell -> labels.size() - (new Simplex(mesh).moveTo(cell).centroid()[0] < 0.5 ? 2 : 1));
        return new Mesh(d, points, mesh.corners(), cellLabels, mesh.facetLabels(), new Groups(labels, groups));
    }

    public static int[] facetVertices(Mesh mesh, int facet) {
        int size = mesh.dimension() + 1;
        return IntStream.range(0, size)
                .filter(k -> k != facet % size)
                .map(k -> mesh.vertex(facet / size, k))
                .toArray();
    }

    /** The measure of the cells and of the boundary by groups. A hanging node would add to the untagged boundary. */
    public static Map<String, Double> measures(Mesh mesh) {
        Map<String, Double> measures = new TreeMap<>();
        Simplex simplex = new Simplex(mesh);
        int size = mesh.dimension() + 1;
        Function<Integer, String> name =
                label -> new TreeSet<>(mesh.groups().numbersOfLabel().get(label)).toString();
        for (int cell = 0; cell < mesh.cellCount(); cell++) {
            measures.merge(
                    "cells " + name.apply(mesh.cellLabel(cell)),
                    simplex.moveTo(cell).volume(),
                    Double::sum);
        }
        for (int facet : mesh.boundaryFacets()) {
            measures.merge(
                    "facets " + name.apply(mesh.facetLabels()[facet]),
                    simplex.moveTo(facet / size).facetMeasure(facet % size),
                    Double::sum);
        }
        return measures;
    }

    public static void assertSameMeasures(Mesh expected, Mesh actual) {
        Map<String, Double> found = measures(actual);
        assertEquals(measures(expected).keySet(), found.keySet());
        measures(expected).forEach((name, measure) -> assertEquals(measure, found.get(name), 1e-10, name));
    }

    /** The least volume over diameter to the power d. */
    public static double worstShape(Mesh mesh) {
        Simplex simplex = new Simplex(mesh);
        return IntStream.range(0, mesh.cellCount())
                .mapToDouble(cell -> simplex.moveTo(cell).volume() / Math.pow(simplex.diameter(), mesh.dimension()))
                .min()
                .orElseThrow();
    }

    /** A study on another mesh with the same labels. */
    public static Study on(Study study, Mesh mesh) {
        Problem problem = study.problem();
        Problem moved = new Problem(mesh, problem.flow(), problem.target(), problem.control(), problem.exact());
        return new Study(moved, study.discretization(), study.refinement(), study.solver());
    }
}

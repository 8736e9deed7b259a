package brinkopt.io.problem;

import brinkopt.error.InputException;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.MeshBuilder;
import brinkopt.runtime.Digest;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;

/**
 * A mesh that a program gives as arrays. Points count from zero.
 *
 * @param groups by name, the points of some boundary facets, d for each
 */
public record HeldMesh(int dimension, double[] coordinates, int[] cells, Map<String, int[]> groups) {
    String name() {
        return "arrays "
                + Digest.hex(
                                Arrays.hashCode(coordinates),
                                Arrays.hashCode(cells),
                                groups.entrySet().stream()
                                        .map(each -> each.getKey() + Arrays.hashCode(each.getValue()))
                                        .toList())
                        .substring(0, 8);
    }

    Mesh build() {
        if (dimension < 2
                || dimension > 3
                || coordinates.length % dimension != 0
                || !Arrays.stream(coordinates).allMatch(Double::isFinite)
                || cells.length == 0) {
            throw new InputException(
                    "a mesh needs points with two or three finite coordinates each, and at least one cell");
        }
        MeshBuilder builder = new MeshBuilder(dimension, coordinates);
        add(builder, "its cells", cells, dimension + 1, 0);
        int number = 0;
        for (Map.Entry<String, int[]> group : groups.entrySet()) {
            builder.name(dimension - 1, ++number, group.getKey());
            add(
                    builder,
                    "the facets of " + Text.quote(group.getKey()),
                    group.getValue(),
                    dimension,
                    builder.label(Set.of(number)));
        }
        return builder.build();
    }

    private void add(MeshBuilder builder, String what, int[] points, int size, int label) {
        int count = coordinates.length / dimension;
        if (points.length % size != 0 || Arrays.stream(points).anyMatch(point -> point < 0 || point >= count)) {
            throw new InputException(what + " need " + size + " points each, numbered from 0 to " + (count - 1));
        }
        for (int k = 0; k < points.length; k += size) {
            builder.add(Arrays.copyOfRange(points, k, k + size), label);
        }
    }
}

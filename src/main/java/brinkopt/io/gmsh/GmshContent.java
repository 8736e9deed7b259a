package brinkopt.io.gmsh;

import brinkopt.error.InputException;
import brinkopt.mesh.Box;
import brinkopt.mesh.Groups;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.MeshBuilder;
import brinkopt.runtime.DoubleList;
import brinkopt.runtime.IntList;
import brinkopt.runtime.LongIntMap;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The nodes, simplices and names of a Gmsh file as they are read, and the mesh that they make. */
final class GmshContent {
    private final DoubleList coordinates = new DoubleList();
    private final LongIntMap nodeOfTag = new LongIntMap();
    private final List<IntList> corners = Stream.generate(IntList::new).limit(4).toList();
    private final List<List<Set<Integer>>> groups =
            Stream.<List<Set<Integer>>>generate(ArrayList::new).limit(4).toList();
    private final List<Groups.Group> names = new ArrayList<>();
    private final boolean[] curved = new boolean[4];

    void name(int dimension, int number, String name) {
        names.add(new Groups.Group(dimension, number, name));
    }

    /** Reads the three coordinates of a node. */
    void readNode(long tag, Cursor in) {
        if (nodeOfTag.get(tag) != LongIntMap.ABSENT) {
            throw in.error("node " + tag + " is listed twice");
        }
        nodeOfTag.put(tag, coordinates.size() / 3);
        for (int axis = 0; axis < 3; axis++) {
            double value = in.real();
            if (!Double.isFinite(value)) {
                throw in.error("node " + tag + " has the coordinate " + value);
            }
            coordinates.add(value);
        }
    }

    /** Reads the nodes of an element, whose tags are of type size_t if they are wide. */
    void readElement(ElementType type, Set<Integer> physical, boolean wide, Cursor in) {
        for (int k = 0; k < type.nodes(); k++) {
            long tag = wide ? in.size() : in.integer();
            if (nodeOfTag.get(tag) == LongIntMap.ABSENT) {
                throw in.error("an element uses node " + tag + ", which is not among the nodes");
            }
            if (k <= type.dimension()) {
                corners.get(type.dimension()).add(nodeOfTag.get(tag));
            }
        }
        groups.get(type.dimension()).add(physical);
        curved[type.dimension()] |= type.nodes() > type.dimension() + 1;
    }

    Mesh build(Consumer<String> notes) {
        int d = groups.get(3).isEmpty() ? 2 : 3;
        if (groups.get(d).isEmpty()) {
            throw new InputException("the file has no triangles or tetrahedra. Mesh with gmsh -2 or -3. Once there are"
                    + " physical groups Gmsh saves only those, so add a Physical Surface or Physical Volume");
        }
        double[] points = d == 3 ? coordinates.toArray() : flattened();
        MeshBuilder builder = new MeshBuilder(d, points);
        names.forEach(group -> builder.name(group.dimension(), group.number(), group.name()));
        for (int dimension = d - 1; dimension <= d; dimension++) {
            int[] vertices = new int[dimension + 1];
            int place = 0;
            for (Set<Integer> physical : groups.get(dimension)) {
                for (int k = 0; k < vertices.length; k++) {
                    vertices[k] = corners.get(dimension).get(place++);
                }
                builder.add(vertices, builder.label(physical));
            }
        }
        if (!names.isEmpty() && groups.stream().flatMap(List::stream).allMatch(Set::isEmpty)) {
            notes.accept("it names physical groups, but no element is in one. Format 2.2 loses them with"
                    + " Mesh.SaveAll, so save without that or in format 4.1");
        }
        if (curved[d]) {
            notes.accept("the cells are of higher order; only their corners are used, so their sides are straight");
        }
        return builder.build();
    }

    /** x and y of all nodes, if the triangles lie in one plane z = constant. */
    private double[] flattened() {
        DoubleList used = new DoubleList();
        for (int vertex : corners.get(2).toArray()) {
            for (int axis = 0; axis < 3; axis++) {
                used.add(coordinates.get(3 * vertex + axis));
            }
        }
        Box box = Box.around(3, used.toArray());
        if (box.side(2) > 1e-9 * box.longestSide()) {
            throw new InputException("the triangles form a curved or tilted surface, with z from "
                    + Text.number(box.lower()[2]) + " to " + Text.number(box.upper()[2])
                    + ", and there are no tetrahedra. For 3D add a Physical Volume and mesh with gmsh -3;"
                    + " for 2D draw the domain in a plane z = constant");
        }
        double[] points = new double[coordinates.size() / 3 * 2];
        Arrays.setAll(points, k -> coordinates.get(k / 2 * 3 + k % 2));
        return points;
    }
}

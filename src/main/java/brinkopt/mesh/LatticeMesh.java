package brinkopt.mesh;

import brinkopt.error.InputException;
import brinkopt.runtime.DisjointSets;
import brinkopt.runtime.DoubleList;
import brinkopt.runtime.IntList;
import brinkopt.runtime.LongIntMap;
import brinkopt.runtime.Memory;
import brinkopt.sparse.Incidence;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Meshes the part of an image's box where it is positive, after Labelle and Shewchuk's isosurface stuffing. The points
 * of a body-centred lattice that lie near the wall move onto it, and the cells that it still crosses are cut. Facets on
 * the wall are the group "wall", and each patch on the box is a group "end1", "end2" and so on.
 */
public final class LatticeMesh {
    public static final String WALL = "wall";
    private static final String END = "end";

    /** In space. */
    public static final int CELLS_A_CUBE = 12;

    /** A point moves along an edge by up to this share of it. More saves cut cells, and flattens the others. */
    private static final double SNAP = 0.4;

    /** Where a point on the box cannot move, a cut still keeps this share of the edge from it. */
    private static final double CLEARANCE = 0.15;

    /** A cell with all its corners on the wall is kept from this quality on. */
    private static final double FAIR = 0.3;

    private static final int BISECTIONS = 12;

    private final Image level;
    private final int d;
    private final int[] counts;
    private final DoubleList coordinates = new DoubleList();

    /** For each point the sign of the image, and a bit for each side of the box that it lies on. */
    private final IntList signs = new IntList();

    private final IntList sides = new IntList();
    private final LongIntMap ofLattice = new LongIntMap();
    private final LongIntMap ofEdge = new LongIntMap();
    private final List<int[]> cells = new ArrayList<>();

    private LatticeMesh(Image level, double spacing) {
        this.level = level;
        Grid grid = level.grid();
        d = grid.dimension();
        counts = IntStream.range(0, d)
                .map(axis -> (int) Math.max(2, Math.round(grid.sizes()[axis] * grid.spacing()[axis] / spacing)))
                .toArray();
    }

    /** With cubes of about this side. Of several parts that do not hang together, it has the largest. */
    public static Mesh of(Image level, double spacing) {
        LatticeMesh work = new LatticeMesh(level, spacing);
        int cubes = Memory.arrayLength(Arrays.stream(work.counts).asLongStream().reduce(1, (a, b) -> a * b));
        IntStream.range(0, cubes).forEach(work::addCube);
        double[] moved = work.snapped();
        List<int[]> inside = new ArrayList<>();
        DoubleList points = new DoubleList(moved);
        work.cells.forEach(cell -> work.cut(cell, points, inside));
        if (inside.isEmpty()) {
            throw new InputException("the vessel is too thin for a mesh with this mesh.cells");
        }
        return WallFitting.relaxed(work.largestPart(points.toArray(), inside), level);
    }

    /** A mesh of the same vessel with other cubes, whose facets have the labels of the nearest ones in a first mesh. */
    public static Mesh like(Mesh first, Image level, double spacing) {
        Mesh mesh = of(level, spacing);
        int d = mesh.dimension();
        BiFunction<Mesh, Integer, double[]> middle = (each, facet) -> {
            Simplex simplex = new Simplex(each).moveTo(facet / (d + 1));
            return simplex.position(simplex.middle(facet % (d + 1)));
        };
        int[] known = first.boundaryFacets();
        Nearest.Search search = new Nearest(
                d,
                Arrays.stream(known)
                        .boxed()
                        .flatMapToDouble(facet -> Arrays.stream(middle.apply(first, facet)))
                        .toArray())
        .new Search(1);
        int[] labels = new int[mesh.facetLabels().length];
        for (int facet : mesh.boundaryFacets()) {
            search.find(middle.apply(mesh, facet));
            labels[facet] = first.facetLabels()[known[search.found[0]]];
        }
        return new Mesh(d, mesh.coordinates(), mesh.corners(), mesh.cellLabels(), labels, first.groups());
    }

    public static int[] wallFacets(Mesh mesh) {
        BitSet labels = mesh.groups().find(mesh.dimension() - 1, WALL).orElseGet(BitSet::new);
        return Arrays.stream(mesh.boundaryFacets())
                .filter(facet -> labels.get(mesh.facetLabels()[facet]))
                .toArray();
    }

    /** With some of its facets as one more end, if there are any. */
    public static Mesh withEnd(Mesh mesh, int[] facets) {
        Groups groups = mesh.groups();
        int number = groups.all().size() + 1;
        int[] labels = mesh.facetLabels().clone();
        Arrays.stream(facets)
                .forEach(facet -> labels[facet] = groups.numbersOfLabel().size());
        return facets.length == 0
                ? mesh
                : new Mesh(
                        mesh.dimension(),
                        mesh.coordinates(),
                        mesh.corners(),
                        mesh.cellLabels(),
                        labels,
                        new Groups(
                                Stream.concat(groups.numbersOfLabel().stream(), Stream.of(Set.of(number)))
                                        .toList(),
                                Stream.concat(
                                                groups.all().stream(),
                                                Stream.of(new Groups.Group(
                                                        mesh.dimension() - 1, number, END + (number - 1))))
                                        .toList()));
    }

    /** About the side of the cubes that a mesh was made with. */
    public static double spacing(Mesh mesh) {
        return Math.pow(
                (mesh.dimension() == 2 ? 4 : CELLS_A_CUBE) * mesh.measure() / mesh.cellCount(), 1.0 / mesh.dimension());
    }

    /** The point at so many half steps along each axis. */
    private int point(int[] halves) {
        long key = 0;
        for (int half : halves) {
            key = key << 20 | half;
        }
        if (ofLattice.get(key) == LongIntMap.ABSENT) {
            Grid grid = level.grid();
            double[] position = new double[d];
            Arrays.setAll(
                    position,
                    axis -> grid.origin()[axis]
                            + grid.spacing()[axis] * (grid.sizes()[axis] * halves[axis] / (2.0 * counts[axis]) - 0.5));
            Turns.toWorld(grid.axes(), position);
            ofLattice.put(key, signs.size());
            Arrays.stream(position).forEach(coordinates::add);
            signs.add(level.at(position) > 0 ? 1 : -1);
            sides.add(IntStream.range(0, 2 * d)
                    .map(side -> halves[side / 2] == side % 2 * 2 * counts[side / 2] ? 1 << side : 0)
                    .sum());
        }
        return ofLattice.get(key);
    }

    private int point(int[] from, int... axesAndSteps) {
        int[] halves = from.clone();
        for (int k = 0; k < axesAndSteps.length; k += 2) {
            halves[axesAndSteps[k] % d] += axesAndSteps[k + 1];
        }
        return point(halves);
    }

    /**
     * In space a cell joins the middles of two cubes to an edge of their face. At the box it ends in that face's
     * middle.
     */
    private void addCube(int cube) {
        int[] middle = new int[d];
        for (int axis = 0, rest = cube; axis < d; rest /= counts[axis++]) {
            middle[axis] = 2 * (rest % counts[axis]) + 1;
        }
        for (int side = 0; side < 2 * d; side++) {
            int axis = side / 2;
            int sense = 2 * (side % 2) - 1;
            boolean atBox = middle[axis] + sense == side % 2 * 2 * counts[axis];
            if (d == 2) {
                add(point(middle), point(middle, axis, sense, axis + 1, -1), point(middle, axis, sense, axis + 1, 1));
            }
            for (int edge = 0; d == 3 && (atBox || sense > 0) && edge < 4; edge++) {
                int across = axis + 1 + edge / 2;
                int along = axis + 2 - edge / 2;
                int offset = 2 * (edge % 2) - 1;
                add(
                        point(middle),
                        point(middle, axis, atBox ? sense : 2),
                        point(middle, axis, sense, across, offset, along, -1),
                        point(middle, axis, sense, across, offset, along, 1));
            }
        }
    }

    private void add(int... cell) {
        if (Arrays.stream(cell).anyMatch(point -> signs.get(point) > 0)) {
            cells.add(cell);
        }
    }

    private double[] between(IntToDoubleFunction points, int a, int b, double share) {
        double[] point = new double[d];
        Arrays.setAll(
                point,
                axis -> (1 - share) * points.applyAsDouble(a * d + axis) + share * points.applyAsDouble(b * d + axis));
        return point;
    }

    /** The share of the way from one point to another at which the wall lies. */
    private double crossing(int a, int b) {
        double share = 0.5;
        for (int k = 0; k < BISECTIONS; k++) {
            share += Math.scalb(level.at(between(coordinates::get, a, b, share)) * signs.get(a) > 0 ? 0.25 : -0.25, -k);
        }
        return share;
    }

    private record Move(int point, int towards, double share) {}

    /** The coordinates after the shortest moves, each of which ends the crossings at its point. */
    private double[] snapped() {
        Set<Long> seen = new HashSet<>();
        List<Move> moves = new ArrayList<>();
        for (int[] cell : cells) {
            for (int[] edge : Simplex.edges(d)) {
                int a = cell[edge[0]];
                int b = cell[edge[1]];
                if (signs.get(a) != signs.get(b) && seen.add(LongIntMap.pair(a, b))) {
                    double share = crossing(a, b);
                    moves.add(share < 0.5 ? new Move(a, b, share) : new Move(b, a, 1 - share));
                }
            }
        }
        moves.sort(Comparator.comparingDouble(Move::share));
        double[] moved = coordinates.toArray();
        for (Move move : moves) {
            if (move.share < SNAP
                    && signs.get(move.point) * signs.get(move.towards) < 0
                    && (sides.get(move.point) & ~sides.get(move.towards)) == 0) {
                System.arraycopy(
                        between(coordinates::get, move.point, move.towards, move.share), 0, moved, move.point * d, d);
                signs.set(move.point, 0);
            }
        }
        return moved;
    }

    /**
     * Halves a cell at the first edge that the wall crosses. All cells take the edges in one order, so they conform.
     */
    private void cut(int[] cell, DoubleList points, List<int[]> inside) {
        Optional<int[]> crossed = Arrays.stream(Simplex.edges(d))
                .filter(edge -> signs.get(cell[edge[0]]) * signs.get(cell[edge[1]]) < 0)
                .min(Comparator.comparingLong(edge -> LongIntMap.pair(cell[edge[0]], cell[edge[1]])));
        if (crossed.isEmpty()) {
            int sum = Arrays.stream(cell).map(signs::get).sum();
            if (sum > 0 || (sum == 0 && isFair(cell, points))) {
                inside.add(cell);
            }
            return;
        }
        int a = cell[crossed.get()[0]];
        int b = cell[crossed.get()[1]];
        if (ofEdge.get(LongIntMap.pair(a, b)) == LongIntMap.ABSENT) {
            ofEdge.put(LongIntMap.pair(a, b), signs.size());
            Arrays.stream(between(points::get, a, b, Math.max(CLEARANCE, Math.min(1 - CLEARANCE, crossing(a, b)))))
                    .forEach(points::add);
            signs.add(0);
            sides.add(sides.get(a) & sides.get(b));
        }
        for (int corner : crossed.get()) {
            int[] half = cell.clone();
            half[corner] = ofEdge.get(LongIntMap.pair(a, b));
            cut(half, points, inside);
        }
    }

    /** For a cell on the wall: whether it is inside, well shaped, and has not been turned over. */
    private boolean isFair(int[] cell, DoubleList points) {
        Function<IntToDoubleFunction, Simplex> shape = from -> new Simplex(
                        d,
                        IntStream.range(0, d * (d + 1))
                                .mapToDouble(k -> from.applyAsDouble(cell[k / d] * d + k % d))
                                .toArray(),
                        IntStream.rangeClosed(0, d).toArray())
                .moveTo(0);
        Simplex now = shape.apply(points::get);
        return now.quality() > FAIR
                && level.at(now.centroid()) > 0
                && now.isPositivelyOriented() == shape.apply(coordinates::get).isPositivelyOriented();
    }

    private Mesh largestPart(double[] points, List<int[]> inside) {
        int size = d + 1;
        Mesh all = new Mesh(
                d,
                points,
                inside.stream().flatMapToInt(Arrays::stream).toArray(),
                new int[inside.size()],
                new int[size * inside.size()],
                new Groups(List.of(Set.of()), List.of()));
        DisjointSets parts = new DisjointSets(inside.size());
        IntStream.range(0, size * inside.size())
                .filter(facet -> all.neighbour(facet / size, facet % size) >= 0)
                .forEach(facet -> parts.join(facet / size, all.neighbour(facet / size, facet % size)));
        int[] labels = parts.labels();
        Incidence members = Incidence.of(labels, labels.length);
        int largest = IntStream.range(0, labels.length)
                .reduce(0, (a, b) -> members.end(b) - members.start(b) > members.end(a) - members.start(a) ? b : a);
        MeshBuilder builder = new MeshBuilder(d, points);
        IntStream.range(0, labels.length)
                .filter(cell -> labels[cell] == largest)
                .forEach(cell -> builder.add(inside.get(cell), 0));
        List<int[]> facets = Arrays.stream(all.boundaryFacets())
                .filter(facet -> labels[facet / size] == largest)
                .mapToObj(all::facetVertices)
                .toList();
        Predicate<int[]> open = facet -> Arrays.stream(facet).map(sides::get).reduce(-1, (a, b) -> a & b) != 0;
        DisjointSets ends = new DisjointSets(signs.size());
        facets.stream()
                .filter(open)
                .forEach(facet -> Arrays.stream(facet).forEach(point -> ends.join(point, facet[0])));
        List<Integer> roots = facets.stream()
                .filter(open)
                .map(facet -> ends.root(facet[0]))
                .distinct()
                .sorted()
                .toList();
        for (int[] facet : facets) {
            int end = open.test(facet) ? 1 + roots.indexOf(ends.root(facet[0])) : 0;
            builder.name(d - 1, 1 + end, end == 0 ? WALL : END + end);
            builder.add(facet, builder.label(Set.of(1 + end)));
        }
        return builder.build();
    }
}

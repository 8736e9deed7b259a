package brinkopt.fem;

import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The unknowns of the state and the adjoint on one mesh, as {@link FlowLayout} orders them. The adjoint pressure is
 * stored as -r. Nodes on walls and inlets are included; their equations are empty.
 */
public final class FlowSpace {
    public static final int STATE = 0;
    public static final int ADJOINT = 1;

    /** The coordinate and the component that point away from an axis of symmetry. */
    public static final int RADIAL = 1;

    private final Mesh mesh;
    private final Discretization discretization;
    private final Sides sides;
    private final BoundaryFacets facets;
    private final Slip slip;
    private final int nodesPerCell;
    private final int[] cellNodes;
    private final int[] vertexNodes;
    private final int[][] facetNodes;
    private final int nodeCount;
    private final boolean[] fixed;
    private final PressureModes modes;
    private final CellLoop cells;
    private final ReferenceMatrices reference;
    private final Tabulation basis;
    private final CellMeans means;
    private final double[] volumes;
    private final double measure;
    private final FlowLayout layout;
    private final boolean exactMass;
    private final @Nullable Subdomain subdomain;

    public FlowSpace(Mesh mesh, Discretization discretization, Sides sides) {
        this(mesh, discretization, sides, null);
    }

    /** A part of a space takes all that does not follow from its own cells from the whole. */
    FlowSpace(Mesh mesh, Discretization discretization, Sides sides, @Nullable Function<int[], Subdomain> ofCellNodes) {
        this.mesh = mesh;
        this.discretization = discretization;
        this.sides = sides;
        facets = new BoundaryFacets(mesh, sides);
        int dimension = mesh.dimension();
        nodesPerCell = element().nodes(dimension);
        facetNodes = new int[dimension + 1][];
        Arrays.setAll(
                facetNodes,
                corner -> IntStream.range(0, nodesPerCell)
                        .filter(i -> element().position(i, dimension)[corner] == 0)
                        .toArray());

        volumes = new double[mesh.cellCount()];
        // Each of the two has work for one thread only.
        Parallel.Both<NodeNumbers, CellLoop> first = Parallel.both(() -> NodeNumbers.of(mesh, element()), () -> {
            measureCells();
            return new CellLoop(mesh);
        });
        nodeCount = first.first().count();
        cellNodes = first.first().ofCells;
        vertexNodes = first.first().ofVertices;
        cells = first.second();
        Memory.arrayLength(2L * dimension * nodeCount + 2L * mesh.vertexCount());
        layout = new FlowLayout(2, dimension, nodeCount, mesh.vertexCount());
        Subdomain part = ofCellNodes == null ? null : ofCellNodes.apply(cellNodes);
        subdomain = part;
        fixed = new boolean[nodeCount];
        if (part == null) {
            fixHeldNodes();
        } else {
            IntStream.range(0, nodeCount).forEach(node -> fixed[node] = part.whole.isFixed(part.nodes[node]));
        }
        reference = ReferenceMatrices.of(element(), dimension);
        basis = Tabulation.at(element(), dimension, discretization.rule(part == null ? mesh : part.whole.mesh));
        means = new CellMeans(mesh, element(), basis, reference, isAxisymmetric());
        modes = part == null
                ? new PressureModes(
                        mesh,
                        volumes,
                        means,
                        facets.where((cell, k) -> facets.isOutflow(cell, k) || facets.isMeasured(cell, k)))
                : new PressureModes(part.whole.modes, part.vertices);
        slip = part == null ? Slip.of(this) : part.whole.slip.on(part.nodes, dimension);
        measure = IntStream.range(0, modes.parts()).mapToDouble(modes::measure).sum();

        int exact = 2 * element().degree(dimension) + (isAxisymmetric() ? 1 : 0);
        exactMass = isFullyDiscrete() || discretization.quadratureDegree() >= exact;
    }

    private void measureCells() {
        Simplex simplex = new Simplex(mesh);
        for (int cell = 0; cell < volumes.length; cell++) {
            volumes[cell] = simplex.moveTo(cell).volume() * (isAxisymmetric() ? turn(simplex, simplex.middle(-1)) : 1);
        }
    }

    private void fixHeldNodes() {
        int corners = dimension() + 1;

        for (int facet : facets.held()) {
            for (int i : facetNodes[facet % corners]) {
                fixed[node(facet / corners, i)] = true;
            }
        }
    }

    /** Null unless this is the part of one process. */
    public @Nullable Subdomain subdomain() {
        return subdomain;
    }

    public FlowSpace whole() {
        return subdomain == null ? this : subdomain.whole;
    }

    public Halos halos() {
        return subdomain == null ? Halos.NONE : subdomain.halos;
    }

    Sides sides() {
        return sides;
    }

    /** The nodes of a cell that lie on the facet opposite a corner. Callers must not change them. */
    public int[] nodesOnFacet(int corner) {
        return facetNodes[corner];
    }

    public Mesh mesh() {
        return mesh;
    }

    public int dimension() {
        return mesh.dimension();
    }

    public Element element() {
        return discretization.element();
    }

    public Discretization discretization() {
        return discretization;
    }

    public ReferenceMatrices reference() {
        return reference;
    }

    /** The basis at the points of the rule for data and kinks. */
    public Tabulation basis() {
        return basis;
    }

    public CellMeans means() {
        return means;
    }

    public boolean isAxisymmetric() {
        return sides.axisymmetric();
    }

    /** The weight of a point in all integrals: the length 2πr of its turn about the axis, or one without an axis. */
    public double turn(Simplex cell, double[] barycentric) {
        return isAxisymmetric() ? 2 * Math.PI * cell.position(barycentric, RADIAL) : 1;
    }

    /** Its mean over the mesh. */
    public double meanTurn() {
        return isAxisymmetric() ? measure / whole().mesh.measure() : 1;
    }

    /** That of the facet opposite a corner, or of the surface that it sweeps. */
    public double facetMeasure(Simplex cell, int corner) {
        return cell.facetMeasure(corner) * (isAxisymmetric() ? turn(cell, cell.middle(corner)) : 1);
    }

    /** A rule on facets that is exact for the square of a stress, also times a radius. */
    public Quadrature facetRule() {
        return Quadrature.of(dimension() - 1, 2 * (element().degree(dimension()) - 1));
    }

    public CellLoop cells() {
        return cells;
    }

    public PressureModes modes() {
        return modes;
    }

    public double measure() {
        return measure;
    }

    public double volume(int cell) {
        return volumes[cell];
    }

    /** Callers must not change them. */
    public double[] volumes() {
        return volumes;
    }

    /** The mean over the domain of a function that is constant on each cell. */
    public double mean(double[] byCell) {
        double[] owned = subdomain == null
                ? byCell
                : IntStream.range(0, byCell.length)
                        .mapToDouble(cell -> halos().cells().owns(cell) ? byCell[cell] : 0)
                        .toArray();
        return halos().team().sum(Kernels.PLAIN.dot(volumes, 0, owned, 0, volumes.length)) / measure;
    }

    /** For each node the sum over its cells of their volume times its share in them. */
    public double[] lumped(double[] shares) {
        return lumped(shares, cell -> 1);
    }

    /** The same with a weight for each cell. */
    public double[] lumped(double[] shares, IntToDoubleFunction weight) {
        double[] sums = new double[nodeCount];
        cells.scatter(() -> cell -> {
            double volume = volumes[cell] * weight.applyAsDouble(cell);
            for (int i = 0; i < nodesPerCell; i++) {
                sums[node(cell, i)] += volume * shares[i];
            }
        });
        return sums;
    }

    public int nodeCount() {
        return nodeCount;
    }

    public int nodesPerCell() {
        return nodesPerCell;
    }

    public int node(int cell, int i) {
        return cellNodes[cell * nodesPerCell + i];
    }

    public int[] cellNodes() {
        return cellNodes;
    }

    public int nodeAtVertex(int vertex) {
        return vertexNodes[vertex];
    }

    /** One for each node at which the velocity is unknown, and zero for the others. */
    public double[] free() {
        double[] free = new double[nodeCount];
        Arrays.setAll(free, node -> fixed[node] ? 0 : 1);
        return free;
    }

    public boolean isFixed(int node) {
        return fixed[node];
    }

    /** Whether it is one part whose only openings are measured, so that nothing sets the level of its pressure. */
    public boolean isAfloat() {
        return sides.open().isEmpty() && !sides.measured().isEmpty() && modes.parts() == 1;
    }

    public BoundaryFacets facets() {
        return facets;
    }

    public Slip slip() {
        return slip;
    }

    public FlowLayout layout() {
        return layout;
    }

    /** The unknowns at a node: d components of two fields. */
    public int width() {
        return layout.width();
    }

    public int velocitySize() {
        return layout.velocitySize();
    }

    public int pressureIndex(int vertex, int field) {
        return velocitySize() + 2 * vertex + field;
    }

    /** The length of a vector of unknowns. */
    public int size() {
        return layout.size();
    }

    public boolean isFullyDiscrete() {
        return discretization.scheme() == Scheme.FULLY_DISCRETE;
    }

    /** The points of a cell at which the control has a value. Point q of cell c is stored at c Q + q. */
    public Quadrature controlRule() {
        return isFullyDiscrete() ? Quadrature.of(dimension(), 0) : basis.rule();
    }

    public int controlsPerCell() {
        return isFullyDiscrete() ? 1 : basis.rule().size();
    }

    public int controlSize() {
        return Memory.arrayLength((long) mesh.cellCount() * controlsPerCell());
    }

    /** The mean of a control on a cell. */
    public double cellMean(double[] control, int cell) {
        int points = controlsPerCell();
        return isFullyDiscrete() ? control[cell] : means.mean(cell, control, cell * points);
    }

    /** Whether a control has one value in all of a cell. */
    public boolean isConstant(double[] control, int cell) {
        return Quadrature.isConstant(control, cell * controlsPerCell(), controlsPerCell());
    }

    /** Whether (u v, w) on a cell is a multiple of the exact mass matrix. A rule of low degree gives something else. */
    public boolean hasExactDrag(double[] control, int cell) {
        return exactMass && isConstant(control, cell);
    }

    /** Free velocities and pressures of both fields, and the cells if the control is constant on them. */
    public long ndof() {
        long free = 0;
        for (boolean given : fixed) {
            free += given ? 0 : 1;
        }
        return 2 * (dimension() * free - slip.normals().rows() + mesh.vertexCount() - modes.count())
                + (isFullyDiscrete() ? mesh.cellCount() : 0);
    }
}

package brinkopt.model;

import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.PressureModes;
import brinkopt.fem.Quadrature;
import brinkopt.fem.Slip;
import brinkopt.fem.kernels.CellData;
import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** The given velocities on the boundary of one mesh, and the checks that a flow can meet them. */
public final class BoundaryValues {
    /** An imbalance up to this share of the flow through the boundary is put down to the mesh, and corrected. */
    private static final double FLUX_TOLERANCE = 0.01;

    /** Below this share of a formula's size inside the domain, its value on the boundary counts as zero. */
    private static final double ROUNDING = 1e-8;

    /** A flow along the boundary crosses its straight facets by rounding, up to this share of its speed. */
    private static final double TANGENTIAL = 1e-6;

    /** By dimension: high enough that a plug profile's flux is right to well within the tolerance. */
    private static final int[] FLUX_DEGREE = {39, 19};

    /** What goes in and out through the facets with a given velocity, for one connected part of the mesh. */
    public record Flux(double inward, double outward, double speed) {
        public double net() {
            return outward - inward;
        }
    }

    private final Problem problem;
    private final FlowSpace space;
    private final Mesh mesh;
    private final int size;
    private final int[] facets;

    public BoundaryValues(Problem problem, FlowSpace space) {
        this.problem = problem;
        this.space = space;
        this.mesh = space.mesh();
        this.size = mesh.dimension() + 1;
        this.facets = mesh.boundaryFacets();
    }

    /** Sets both velocities at the fixed nodes of x: the state to the given values, the adjoint to zero. */
    void impose(double[] x) {
        int width = space.width();
        for (int node = 0; node < space.nodeCount(); node++) {
            if (space.isFixed(node)) {
                Arrays.fill(x, node * width, (node + 1) * width, 0);
            }
        }
        int[][] nodes = IntStream.range(0, size).mapToObj(space::nodesOnFacet).toArray(int[][]::new);
        double[][][] positions =
                byFacet(nodes[0].length, (corner, k) -> space.element().position(nodes[corner][k], size - 1));
        for (BoundaryCondition condition : problem.flow().boundary()) {
            Field velocity = condition.velocity();
            Probe probe = velocity == null ? null : new Probe(velocity.checkedSampler(positions[0].length), positions);
            for (int facet : facets) {
                if (probe != null && applies(condition, facet)) {
                    double[][] value = probe.on(facet);
                    for (int k = 0; k < nodes[0].length * value.length; k++) {
                        int node = space.node(facet / size, nodes[facet % size][k / value.length]);
                        x[node * width + 2 * (k % value.length)] = value[k % value.length][k / value.length];
                    }
                }
            }
        }
    }

    private boolean applies(BoundaryCondition condition, int facet) {
        return condition.labels().get(mesh.facetLabels()[facet]) && space.isHeld(facet / size, facet % size);
    }

    /** The fluxes of the formulas themselves, not of their interpolants, by connected part. */
    public List<Flux> fluxes() {
        double[][] sums = new double[space.modes().parts()][3];
        Quadrature rule = Quadrature.of(size - 2, FLUX_DEGREE[size - 3]);
        double[][][] points = byFacet(rule.size(), (corner, q) -> {
            double[] at = new double[size];
            rule.onFacet(q, corner, at);
            return at;
        });
        BitSet done = new BitSet();
        for (int last = problem.flow().boundary().size() - 1; last >= 0; last--) {
            BoundaryCondition condition = problem.flow().boundary().get(last);
            Field velocity = condition.velocity();
            Probe probe = velocity == null ? null : new Probe(velocity.checkedSampler(rule.size()), points);
            for (int facet : facets) {
                if (probe != null && applies(condition, facet) && !done.get(facet)) {
                    done.set(facet);
                    probe.addFlux(facet, rule.weights(), sums[space.modes().part(mesh.corners()[facet])]);
                }
            }
        }
        return Arrays.stream(sums).map(sum -> new Flux(sum[0], sum[1], sum[2])).toList();
    }

    /** Refuses conditions under which the flow has no solution, or more than one. */
    public void requireSolvable() {
        PressureModes modes = space.modes();
        BitSet held = new BitSet();
        BitSet drained = new BitSet();
        int[][] nodes = IntStream.range(0, size).mapToObj(space::nodesOnFacet).toArray(int[][]::new);
        for (int facet : facets) {
            for (int i : nodes[facet % size]) {
                if (space.isFixed(space.node(facet / size, i))) {
                    held.set(modes.part(mesh.corners()[facet]));
                } else if (space.isOutflow(facet / size, facet % size)) {
                    drained.set(modes.part(mesh.corners()[facet]));
                } else if (space.isMeasured(facet / size, facet % size)) {
                    held.set(modes.part(mesh.corners()[facet]));
                    drained.set(modes.part(mesh.corners()[facet]));
                }
            }
        }
        List<Flux> fluxes = fluxes();
        // A formula that vanishes on the boundary leaves rounding noise there, so its size inside sets a floor.
        double noise = ROUNDING * innerFlow();
        for (int part = 0; part < modes.parts(); part++) {
            if (!held.get(part) && slipDirections(part) < size - 1 && !hasDrag(part)) {
                throw refusal(
                        part,
                        (slipDirections(part) == 0
                                        ? "the whole boundary is an outflow, so nothing holds the flow"
                                        : "nothing holds the flow along the slip boundaries, so it is not determined")
                                + "; make a part a wall");
            }
            if (!modes.isEnclosed(part) && !drained.get(part)) {
                throw refusal(part, "every node of the outflow also lies on a wall; make the mesh finer there");
            }
            Flux flux = fluxes.get(part);
            double allowed = FLUX_TOLERANCE * Math.max(flux.inward, flux.outward) + TANGENTIAL * flux.speed + noise;
            if (modes.isEnclosed(part) && Math.abs(flux.net()) > allowed) {
                throw refusal(
                        part,
                        "the velocities have a net flux of " + Text.number(flux.net()) + " ("
                                + Text.number(flux.inward) + " in, " + Text.number(flux.outward)
                                + " out) and there is no outflow;"
                                + " balance them, or set outflow = true on a part of the boundary");
            }
        }
    }

    /** How many independent directions the slip facets of a part face. A uniform flow can take the others. */
    private int slipDirections(int part) {
        Simplex simplex = new Simplex(mesh);
        return Slip.orthonormal(Arrays.stream(facets)
                        .filter(facet -> space.isSlip(facet / size, facet % size)
                                && space.modes().part(mesh.corners()[facet]) == part)
                        .mapToObj(facet -> {
                            simplex.moveTo(facet / size);
                            return IntStream.range(0, size - 1)
                                    .mapToDouble(axis -> simplex.gradient(facet % size, axis))
                                    .toArray();
                        })
                        .toList())
                .size();
    }

    /** Whether the inverse permeability is sure to be positive somewhere in a part. */
    private boolean hasDrag(int part) {
        CellData data = new CellData(problem.fields(), space);
        double lower = problem.control().bounds().lower();
        return IntStream.range(0, mesh.cellCount())
                .filter(cell -> space.modes().part(mesh.vertex(cell, 0)) == part)
                .mapToObj(data::sample)
                .anyMatch(given -> IntStream.range(0, given[0].length)
                        .anyMatch(q -> (given[CellData.CONTROLLED][q] != 0 ? lower : given[CellData.PRIOR][q]) > 0));
    }

    /** The largest speed that the formulas give at the middles of their facets. */
    public double largestSpeed() {
        double[][][] middles = byFacet(
                1,
                (corner, k) -> IntStream.range(0, size)
                        .mapToDouble(j -> j == corner ? 0 : 1.0 / (size - 1))
                        .toArray());
        double largest = 0;
        for (BoundaryCondition condition : problem.flow().boundary()) {
            Field velocity = condition.velocity();
            Probe probe = velocity == null ? null : new Probe(velocity.checkedSampler(1), middles);
            for (int facet : facets) {
                if (probe != null && applies(condition, facet)) {
                    largest = Math.max(
                            largest,
                            Math.sqrt(Arrays.stream(probe.on(facet))
                                    .mapToDouble(v -> v[0] * v[0])
                                    .sum()));
                }
            }
        }
        return largest;
    }

    /** The integral over the boundary of the speed that its formulas have at the middles of the cells beside it. */
    private double innerFlow() {
        double[] middle = new double[size];
        Arrays.fill(middle, 1.0 / size);
        double total = 0;
        for (BoundaryCondition condition : problem.flow().boundary()) {
            Field velocity = condition.velocity();
            Probe probe = velocity == null ? null : new Probe(velocity.sampler(1), byFacet(1, (corner, k) -> middle));
            for (int facet : facets) {
                if (probe != null && applies(condition, facet)) {
                    double speed = Arrays.stream(probe.on(facet))
                            .mapToDouble(v -> Math.abs(v[0]))
                            .sum();
                    total += Double.isFinite(speed) ? speed * probe.simplex.facetMeasure(facet % size) : 0;
                }
            }
        }
        return total;
    }

    private InputException refusal(int part, String cause) {
        int vertex = IntStream.range(0, mesh.vertexCount())
                .filter(v -> space.modes().part(v) == part)
                .findFirst()
                .orElseThrow();
        String where =
                space.modes().parts() > 1 ? "in the part of the mesh at " + Text.point(mesh.point(vertex)) + ", " : "";
        return new InputException("boundary: " + where + cause);
    }

    /** So many points in barycentric coordinates, for the facet opposite each corner. */
    private double[][][] byFacet(int count, BiFunction<Integer, Integer, double[]> point) {
        double[][][] points = new double[size][count][];
        IntStream.range(0, size).forEach(corner -> Arrays.setAll(points[corner], k -> point.apply(corner, k)));
        return points;
    }

    /** Evaluates a velocity at the same points of one facet after another. */
    private final class Probe {
        private final Field.Sampler sampler;
        private final double[][][] barycentric;
        private final Simplex simplex = new Simplex(mesh);
        private final double[][] points;
        private final double[][] values;

        Probe(Field.Sampler sampler, double[][][] barycentric) {
            this.sampler = sampler;
            this.barycentric = barycentric;
            points = new double[size - 1][barycentric[0].length];
            values = new double[size - 1][barycentric[0].length];
        }

        /** By component and point. */
        double[][] on(int facet) {
            simplex.moveTo(facet / size);
            for (int axis = 0; axis < points.length; axis++) {
                for (int q = 0; q < points[axis].length; q++) {
                    points[axis][q] = simplex.position(barycentric[facet % size][q], axis);
                }
            }
            sampler.sample(points, points[0].length, values);
            return values;
        }

        void addFlux(int facet, double[] weights, double[] sums) {
            on(facet);
            double measure = simplex.facetMeasure(facet % size);
            for (int q = 0; q < weights.length; q++) {
                double inward = 0;
                for (int c = 0; c < values.length; c++) {
                    inward += values[c][q] * simplex.gradient(facet % size, c) * values.length * simplex.volume();
                    sums[2] += weights[q] * Math.abs(values[c][q]) * measure;
                }
                sums[inward > 0 ? 0 : 1] += weights[q] * Math.abs(inward);
            }
        }
    }
}

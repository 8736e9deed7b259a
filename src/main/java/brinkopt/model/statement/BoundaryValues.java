package brinkopt.model.statement;

import static java.util.Objects.requireNonNull;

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
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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

    public BoundaryValues(Problem problem, FlowSpace space) {
        this.problem = problem;
        this.space = space;
        this.mesh = space.mesh();
        this.size = mesh.dimension() + 1;
    }

    /** Visits each facet with a given velocity, for the last condition that has it, and in their order. */
    private void eachGiven(Function<Field, Probe> probes, ObjIntConsumer<Probe> action) {
        List<BoundaryCondition> given = problem.flow().boundary().stream()
                .filter(each -> each.velocity() != null)
                .toList();
        for (int k = 0; k < given.size(); k++) {
            Probe probe = probes.apply(requireNonNull(given.get(k).velocity()));
            BitSet labels = (BitSet) given.get(k).labels().clone();
            given.subList(k + 1, given.size()).forEach(later -> labels.andNot(later.labels()));
            for (int facet : space.facets().held()) {
                if (labels.get(mesh.facetLabels()[facet])) {
                    action.accept(probe.moveTo(facet), facet);
                }
            }
        }
    }

    /** A flow that is zero but for the given velocities. */
    public double[] lift() {
        double[] x = new double[space.size()];
        int d = size - 1;
        int count = space.nodesOnFacet(0).length;
        BiFunction<Integer, Integer, double[]> at =
                (corner, k) -> space.element().position(space.nodesOnFacet(corner)[k], d);
        eachGiven(velocity -> new Probe(mesh, velocity::checkedSampler, count, at), (probe, facet) -> {
            for (int k = 0; k < count * d; k++) {
                int node = space.node(facet / size, space.nodesOnFacet(facet % size)[k / d]);
                x[2 * (node * d + k % d)] = probe.values[k % d][k / d];
            }
        });
        return x;
    }

    /** The fluxes of the formulas themselves, not of their interpolants, by connected part. */
    public List<Flux> fluxes() {
        double[][] sums = new double[space.modes().parts()][3];
        Quadrature rule = Quadrature.of(size - 2, FLUX_DEGREE[size - 3]);
        eachGiven(velocity -> new Probe(mesh, velocity::checkedSampler, rule), (probe, facet) -> {
            double[] sum = sums[part(facet)];
            for (int q = 0; q < rule.size(); q++) {
                double inward = 0;
                for (int c = 0; c < size - 1; c++) {
                    inward += probe.values[c][q] * probe.simplex.gradient(facet % size, c);
                }
                double weight =
                        rule.weights()[q] * space.turn(probe.simplex, rule.onFacet(q, facet % size, new double[size]));
                sum[inward > 0 ? 0 : 1] += weight * Math.abs(inward) * (size - 1) * probe.simplex.volume();
                sum[2] += weight * probe.speed(q) * probe.simplex.facetMeasure(facet % size);
            }
        });
        return Arrays.stream(sums).map(sum -> new Flux(sum[0], sum[1], sum[2])).toList();
    }

    private int part(int facet) {
        return space.modes().part(mesh.corners()[facet]);
    }

    /** Refuses conditions under which the flow has no solution, or more than one. */
    public void requireSolvable() {
        PressureModes modes = space.modes();
        BitSet held = new BitSet();
        BitSet drained = new BitSet();
        for (int facet : mesh.boundaryFacets()) {
            for (int i : space.nodesOnFacet(facet % size)) {
                boolean fixed = space.isFixed(space.node(facet / size, i));
                boolean measured = space.facets().isMeasured(facet / size, facet % size);
                if (fixed || measured) {
                    held.set(part(facet));
                }
                if (!fixed && (measured || space.facets().isOutflow(facet / size, facet % size))) {
                    drained.set(part(facet));
                }
            }
        }
        List<Flux> fluxes = fluxes();
        // A formula that vanishes on the boundary leaves rounding noise there, so its size inside sets a floor.
        double noise = ROUNDING * innerFlow();
        for (int part = 0; part < modes.parts(); part++) {
            if (!held.get(part) && slipDirections(part) < size - 1 && !hasDrag(part)) {
                String loose = "nothing holds the flow along the slip boundaries, so it is not determined";
                String open = "the whole boundary is an outflow, so nothing holds the flow";
                throw refusal(part, (slipDirections(part) == 0 ? open : loose) + "; make a part a wall");
            }
            if (!modes.isEnclosed(part) && !drained.get(part)) {
                throw refusal(part, "every node of the outflow also lies on a wall; make the mesh finer there");
            }
            Flux flux = fluxes.get(part);
            double allowed = FLUX_TOLERANCE * Math.max(flux.inward, flux.outward) + TANGENTIAL * flux.speed + noise;
            if (modes.isEnclosed(part) && Math.abs(flux.net()) > allowed) {
                String cause =
                        "the velocities have a net flux of " + Text.number(flux.net()) + " (" + Text.number(flux.inward)
                                + " in, " + Text.number(flux.outward) + " out) and there is no outflow";
                throw refusal(part, cause + "; balance them, or set outflow = true on a part of the boundary");
            }
        }
    }

    /** How many independent directions the slip facets of a part face. A uniform flow can take the others. */
    private int slipDirections(int part) {
        Simplex simplex = new Simplex(mesh);
        Stream<double[]> normals = Arrays.stream(space.facets().where(space.facets()::isSlip))
                .filter(facet -> part(facet) == part)
                .mapToObj(facet -> simplex.moveTo(facet / size).normal(facet % size));
        return Slip.orthonormal(normals.toList()).size();
    }

    /** Whether the inverse permeability is sure to be positive somewhere in a part. */
    private boolean hasDrag(int part) {
        CellData data = new CellData(problem.fields(), space);
        double lower = problem.control().bounds().lower();
        return problem.flow().plateDrag() > 0
                || IntStream.range(0, mesh.cellCount())
                        .filter(cell -> space.modes().part(mesh.vertex(cell, 0)) == part)
                        .mapToObj(data::sample)
                        .anyMatch(given -> IntStream.range(0, given[0].length)
                                .anyMatch(q ->
                                        (given[CellData.CONTROLLED][q] != 0 ? lower : given[CellData.PRIOR][q]) > 0));
    }

    /** The largest speed that the formulas give at the middles of their facets. */
    public double largestSpeed() {
        double[] largest = {0};
        eachGiven(
                velocity -> new Probe(mesh, velocity::checkedSampler, Quadrature.of(size - 2, 0)),
                (probe, facet) -> largest[0] = Math.max(largest[0], probe.speed(0)));
        return largest[0];
    }

    /** The integral over the boundary of the speed that its formulas have at the middles of the cells beside it. */
    private double innerFlow() {
        double[] middle = Quadrature.of(size - 1, 0).point(0);
        double[] total = {0};
        eachGiven(velocity -> new Probe(mesh, velocity::sampler, 1, (corner, k) -> middle), (probe, facet) -> {
            double flow = probe.speed(0) * space.facetMeasure(probe.simplex, facet % size);
            total[0] += Double.isFinite(flow) ? flow : 0;
        });
        return total[0];
    }

    private InputException refusal(int part, String cause) {
        IntStream inPart =
                IntStream.range(0, mesh.vertexCount()).filter(v -> space.modes().part(v) == part);
        int vertex = inPart.findFirst().orElseThrow();
        String where =
                space.modes().parts() > 1 ? "in the part of the mesh at " + Text.point(mesh.point(vertex)) + ", " : "";
        return new InputException("boundary: " + where + cause);
    }
}

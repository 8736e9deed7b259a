package brinkopt.model.discrete;

import brinkopt.fem.CellFlow;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.fem.kernels.Integral;
import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.BoundaryCondition;
import brinkopt.model.statement.Problem;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** A discrete flow on one boundary facet at a time, at the points of a rule. A facet is (d + 1) cell + corner. */
public final class BoundaryFlow {
    /** Exact for the square of the adjoint's stress with inertia, and enough for a smooth pressure. */
    private static final int DEGREE = 9;

    public final double[] normal;

    /** At the present point, by slot: the velocities, and their tractions ν ∂v/∂n - q n. */
    public final double[] velocity;

    public final double[] traction;

    /** At the present point: its share of the facet's measure, p, and the pressure that is given there. */
    public double weight;

    public double pressure;
    public double givenPressure;

    private final Problem problem;
    private final FlowSpace space;
    private final Mesh mesh;
    private final int d;
    private final Quadrature rule;
    private final CellFlow flow;
    private final double[] at;
    private final Map<Integer, Field.Sampler> pressureOfLabel = new HashMap<>();

    public BoundaryFlow(Problem problem, FlowSpace space, double[] x) {
        this.problem = problem;
        this.space = space;
        mesh = space.mesh();
        d = mesh.dimension();
        rule = Quadrature.of(d - 1, DEGREE);
        flow = new CellFlow(space, Slice.of(x));
        at = new double[d + 1];
        normal = new double[d];
        velocity = new double[2 * d];
        traction = new double[2 * d];
        for (BoundaryCondition condition : problem.flow().boundary()) {
            Field given = condition.pressure();
            if (given != null) {
                Field.Sampler sampler = given.checkedSampler(1);
                condition.labels().stream().forEach(label -> pressureOfLabel.put(label, sampler));
            }
        }
    }

    /** Runs at each point of a facet. */
    public void over(int facet, Runnable atPoint) {
        int corner = facet % (d + 1);
        Simplex simplex = flow.moveTo(facet / (d + 1)).simplex();
        System.arraycopy(simplex.normal(corner), 0, normal, 0, d);
        Field.Sampler given = pressureOfLabel.get(mesh.facetLabels()[facet]);

        for (int q = 0; q < rule.size(); q++) {
            rule.onFacet(q, corner, at);
            weight = rule.weights()[q] * simplex.facetMeasure(corner) * space.turn(simplex, at);
            pressure = flow.pressureAt(at, FlowSpace.STATE);
            Arrays.fill(traction, 0);
            flow.addDerivativesAt(at, normal, traction);
            for (int slot = 0; slot < 2 * d; slot++) {
                velocity[slot] = flow.velocityAt(at, slot);
                traction[slot] =
                        problem.flow().viscosity() * traction[slot] - flow.pressureAt(at, slot % 2) * normal[slot / 2];
            }
            givenPressure = given == null ? 0 : given.at(simplex.position(at));
            atPoint.run();
        }
    }

    /** The basis function of one of the cell's nodes, at the present point. */
    public double basis(int i) {
        return space.element().value(i, at);
    }

    /** The part across the facet of one field's slots. */
    public double across(double[] slots, int field) {
        double sum = 0;
        for (int c = 0; c < d; c++) {
            sum += slots[2 * c + field] * normal[c];
        }
        return sum;
    }

    /** A component of the part of one field's traction along the facet. */
    public double shear(int component, int field) {
        return traction[2 * component + field] - across(traction, field) * normal[component];
    }

    /** Adds -(P n, v) to the state's rows of a load. */
    void addPressureLoads(double[] load) {
        for (int facet : pressureOfLabel.isEmpty() ? new int[0] : mesh.boundaryFacets()) {
            if (pressureOfLabel.containsKey(mesh.facetLabels()[facet])) {
                int[] nodes = space.nodesOnFacet(facet % (d + 1));
                over(facet, () -> {
                    for (int k = 0; k < nodes.length * d; k++) {
                        int node = space.node(facet / (d + 1), nodes[k / d]);
                        load[2 * (node * d + k % d)] -=
                                space.isFixed(node) ? 0 : weight * givenPressure * normal[k % d] * basis(nodes[k / d]);
                    }
                });
            }
        }
    }

    /**
     * Adds the squares of the natural conditions' residuals to the jump terms: the tractions plus P n and ρ (y·n) z on
     * an open facet, and their parts along a slip facet.
     */
    public void addResiduals(double[] terms) {
        for (int facet : space.facets()
                .where((cell, corner) ->
                        space.facets().isOutflow(cell, corner) || space.facets().isSlip(cell, corner))) {
            boolean open = space.facets().isOutflow(facet / (d + 1), facet % (d + 1));
            over(facet, () -> {
                for (int slot = 0; slot < 2 * d; slot++) {
                    double rest = open ? openTerm(slot) : -across(traction, slot % 2) * normal[slot / 2];
                    terms[Integral.STATE_JUMP.at(facet / (d + 1)) + slot % 2] +=
                            weight * Math.pow(traction[slot] + rest, 2);
                }
            });
        }
    }

    private double openTerm(int slot) {
        return slot % 2 == FlowSpace.STATE
                ? givenPressure * normal[slot / 2]
                : problem.flow().density() * across(velocity, FlowSpace.STATE) * velocity[slot];
    }
}

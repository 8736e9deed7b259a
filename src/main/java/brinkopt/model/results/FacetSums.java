package brinkopt.model.results;

import brinkopt.fem.CellFlow;
import brinkopt.fem.CellMeans;
import brinkopt.fem.Discretization;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.CellData;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.model.discrete.BoundaryFlow;
import brinkopt.model.statement.Problem;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Integrals over the boundary, by label. A force comes from the momentum equation's residual at the boundary's nodes,
 * which converges twice as fast as the traction. Each facet gets its own traction, and what the residual at a node has
 * beyond its facets' tractions is shared among those on which the traction is not given.
 */
public final class FacetSums {
    static final int MEASURE = 0;
    static final int FLUX = 1;
    static final int PRESSURE = 2;
    static final int FORCE = 3;

    final Problem problem;
    final Solution solution;
    private final FlowSpace space;
    private final Mesh mesh;
    private final int d;
    private final double[][] sums;

    /** For each boundary node its residual less the tractions, and then the measure of the facets that share that. */
    private final double[][] defects;

    public FacetSums(Problem problem, Solution solution) {
        this.problem = problem;
        this.solution = solution;
        space = solution.space();
        mesh = space.mesh();
        d = mesh.dimension();
        defects = new double[space.nodeCount()][];
        sums = new double[mesh.groups().numbersOfLabel().size()][FORCE + d];
        integrate();
    }

    double[][] byLabel() {
        return sums;
    }

    private void integrate() {
        BoundaryFlow flow = new BoundaryFlow(problem, space, solution.flow());
        int[] facets = space.facets().where((cell, corner) -> !space.facets().isAxis(cell, corner));
        double[] shares = new double[facets.length];
        for (int k = 0; k < facets.length; k++) {
            shares[k] = addFacet(flow, facets[k]);
        }
        addResiduals(spaceOfResiduals());
        for (int k = 0; k < facets.length; k++) {
            for (int i : shares[k] > 0 ? space.nodesOnFacet(facets[k] % (d + 1)) : new int[0]) {
                double[] defect = defect(space.node(facets[k] / (d + 1), i));
                Kernels.PLAIN.axpy(-shares[k] / defect[d], defect, 0, sums[mesh.facetLabels()[facets[k]]], FORCE, d);
            }
        }
        // Radial forces cancel over a turn.
        Arrays.stream(sums).filter(sum -> space.isAxisymmetric()).forEach(sum -> sum[FORCE + FlowSpace.RADIAL] = 0);
    }

    /**
     * What the residual at one of a wall's nodes has beyond the tractions, for each unit of the facets that share it.
     */
    double excess(int node, int component) {
        return defect(node)[component] / defect(node)[d];
    }

    private double[] defect(int node) {
        defects[node] = defects[node] == null ? new double[d + 1] : defects[node];
        return defects[node];
    }

    /** Returns the facet's share in its nodes' defects. A slip facet has one only where no wall is there to take it. */
    private double addFacet(BoundaryFlow flow, int facet) {
        int[] nodes = space.nodesOnFacet(facet % (d + 1));
        int cell = facet / (d + 1);
        boolean open = space.facets().isOutflow(cell, facet % (d + 1));
        boolean slip = space.facets().isSlip(cell, facet % (d + 1));
        double[] sum = sums[mesh.facetLabels()[facet]];
        double[][] own =
                Arrays.stream(nodes).mapToObj(i -> defect(space.node(cell, i))).toArray(double[][]::new);
        flow.over(facet, () -> {
            sum[MEASURE] += flow.weight;
            sum[FLUX] += flow.weight * flow.across(flow.velocity, FlowSpace.STATE);
            sum[PRESSURE] += flow.weight * flow.pressure;
            double across = open ? -flow.givenPressure : flow.across(flow.traction, FlowSpace.STATE);
            for (int c = 0; c < d; c++) {
                double traction = flow.weight * (open || slip ? across * flow.normal[c] : flow.traction[2 * c]);
                sum[FORCE + c] -= traction;
                for (int k = 0; k < nodes.length; k++) {
                    own[k][c] -= traction * flow.basis(nodes[k]);
                }
            }
        });
        double share = open
                ? 0
                : space.facetMeasure(new Simplex(mesh).moveTo(cell), facet % (d + 1)) * (slip ? Math.ulp(1.0) : 1);
        Arrays.stream(own).forEach(defect -> defect[d] += share);
        return share;
    }

    /** Without a force the integrands are polynomials. In 3D the rule that they need has a tenth of the points. */
    private FlowSpace spaceOfResiduals() {
        Discretization given = space.discretization();
        int exact = 3 * space.element().degree(d) - 1;
        return d == 3 && problem.flow().force().isZero() && space.isFullyDiscrete() && exact < given.quadratureDegree()
                ? new FlowSpace(
                        mesh,
                        new Discretization(given.scheme(), given.element(), exact, given.stabilized()),
                        problem.flow().sides())
                : space;
    }

    private void addResiduals(FlowSpace rule) {
        rule.cells().scatter(() -> {
            CellData data = new CellData(problem.fields(), rule);
            CellFlow flow = new CellFlow(rule, Slice.of(solution.flow()));
            double[][] rows = flow.rows(2 * d + 2);
            return cell -> {
                if (IntStream.rangeClosed(0, d).anyMatch(k -> defects[space.node(cell, k)] != null)) {
                    addResidual(cell, flow.moveTo(cell), rule.means(), data.sample(cell), rows);
                }
            };
        });
    }

    /** (ν ∇y - p I, ∇φ) + (u y + ρ (y·∇)y - f, φ) for the basis functions φ of the boundary's nodes. */
    private void addResidual(int cell, CellFlow flow, CellMeans means, double[][] given, double[][] rows) {
        double[] residual = new double[space.nodesPerCell() * d];
        double[] moments = new double[space.nodesPerCell()];
        double[] load = rows[2 * d];
        double[] stress = rows[2 * d + 1];
        int points = space.controlsPerCell();
        flow.velocities(rows);
        for (int c = 0; c < d; c++) {
            for (int q = 0; q < load.length; q++) {
                load[q] = (solution.control()[cell * points + q % points]
                                        + problem.flow().plateDrag())
                                * rows[2 * c][q]
                        - given[CellData.FORCE + c][q];
            }
            flow.addConvection(problem.flow().density(), 2 * c, rows, stress, load);
            means.moments(cell, load, moments);
            for (int i = 0; i < moments.length; i++) {
                residual[i * d + c] = moments[i];
            }
            for (int axis = 0; axis < d; axis++) {
                Arrays.fill(stress, 0);
                flow.addDerivative(problem.flow().viscosity(), 2 * c, axis, stress);
                flow.addPressure(axis == c ? -1 : 0, FlowSpace.STATE, stress);
                flow.addGradientMoments(stress, axis, residual, c);
            }
        }
        for (int i = 0; i < moments.length; i++) {
            if (defects[space.node(cell, i)] != null) {
                Kernels.PLAIN.axpy(space.volume(cell), residual, i * d, defects[space.node(cell, i)], 0, d);
            }
        }
    }
}

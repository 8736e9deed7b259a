package brinkopt.adapt;

import brinkopt.fem.CellFlow;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.Subdomain;
import brinkopt.fem.kernels.Integral;
import brinkopt.fem.kernels.Integrals;
import brinkopt.mesh.Simplex;
import brinkopt.model.discrete.Penalty;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Resolution;
import brinkopt.optimize.linear.Norms;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** How the cell integrals are weighted to give the indicators. */
public enum Estimator {
    /** E²_K = h² ‖residual‖² + h ‖jump‖² + ‖div‖² for each field, plus ‖Π(u₀ + y·z/α) - u‖². */
    STANDARD,
    /**
     * Relative errors in the energy norm, which have no units. With the permeability κ = 1/(ν/h² + u), a field v has
     * (κ ‖residual‖² + (κ/ν)^½ ‖jump‖² + ν ‖div‖²) / ‖v‖²_A. The control's error counts as the force that it exerts:
     * its square is multiplied by κ mean(|v|²) / ‖v‖²_A, for both fields.
     */
    WEIGHTED,
    /** For noisy data. Its figures are the weighted ones, and its indicators follow the bodies' {@link Edges}. */
    EDGES;

    /** An adjoint below this share of what the state could drive is rounding noise, and not to be resolved. */
    private static final double NEGLIGIBLE = 1e-6;

    /** The squares of all experiments add up. */
    public Estimate estimate(MeshSolve solve, List<Integrals> integrals) {
        FlowSpace space = solve.model().space();
        double[][] parts = new double[3][space.mesh().cellCount()];
        IntStream.range(0, integrals.size()).forEach(k -> add(solve, solve.own(k), integrals.get(k), parts));
        return estimate(solve, space, parts);
    }

    private void add(MeshSolve solve, Solution solution, Integrals integrals, double[][] parts) {
        StokesMatrices stokes = solve.model().stokes().matrices;
        FlowSpace space = solution.space();
        Norms norms = solve.residual().energies();
        double adjoint = Math.max(norms.adjoint(), NEGLIGIBLE * norms.state() / stokes.wallDrag());
        double[] energies = DoubleStream.of(norms.state(), adjoint)
                .map(norm -> norm > 0 ? norm * norm : Double.POSITIVE_INFINITY)
                .toArray();
        double viscosity = stokes.viscosity();
        Penalty penalty = solve.model().control().penalty();
        double[] terms = integrals.terms();
        // The control's error is known from one flow's y·z only.
        boolean alone = solve.solutions().size() == 1;
        space.cells().each(() -> {
            CellFlow flow = new CellFlow(space, Slice.of(solution.flow()));
            Simplex simplex = new Simplex(space.mesh());
            double[] none = {};
            return cell -> {
                double h = simplex.moveTo(cell).diameter();
                double nu = this == STANDARD ? 1 : viscosity;
                double kappa =
                        this == STANDARD ? h * h : 1 / (nu / (h * h) + stokes.plateDrag() + solution.meanControl(cell));
                double controlWeight = this == STANDARD ? 1 : 0;
                double[] moments = this == STANDARD ? none : flow.moveTo(cell).moments();
                for (int field = 0; field < 2; field++) {
                    double energy = this == STANDARD ? 1 : energies[field];
                    parts[field][cell] += (kappa * terms[Integral.STATE_RESIDUAL.at(cell) + field]
                                    + Math.sqrt(kappa / nu) * terms[Integral.STATE_JUMP.at(cell) + field]
                                    + nu * terms[Integral.STATE_DIVERGENCE.at(cell) + field])
                            / energy;
                    controlWeight += this == STANDARD ? 0 : kappa * flow.meanProduct(moments, field, field) / energy;
                }
                parts[2][cell] = alone ? controlWeight * penalty.squaredError(integrals, cell) : 0;
            };
        });
    }

    private Estimate estimate(MeshSolve solve, FlowSpace space, double[][] parts) {
        double[] own = new double[parts[0].length];
        Arrays.setAll(own, cell -> Math.sqrt(parts[0][cell] + parts[1][cell] + parts[2][cell]));
        Subdomain part = space.subdomain();
        double[] indicators = part == null ? own : part.gatherCells(own);
        Resolution resolution = solve.model().stokes().problem.given().control().resolution();
        if (resolution != null) {
            Edges edges = new Edges(solve.solution(), resolution);
            if (this == EDGES) {
                edges.follow(indicators);
            }
            edges.spareResolved(indicators);
        }
        return new Estimate(root(parts[0], space), root(parts[1], space), root(parts[2], space), indicators);
    }

    private static double root(double[] squares, FlowSpace space) {
        return Math.sqrt(space.halos().team().sum(Arrays.stream(squares).sum()));
    }
}

package brinkopt.model;

import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.kernels.CellData;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.formula.Field;
import brinkopt.formula.FormulaField;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Text;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A problem assembled on one mesh.
 *
 * @param observationMass the velocity mass matrix over the observed region
 * @param load the force in the state's rows, and minus the target in the adjoint's
 * @param lift zero but for the given boundary velocities
 *
 */
public record DiscreteProblem(
        StokesMatrices stokes, Csr observationMass, double[] load, double[] lift, CellProblem cells) {

    public static DiscreteProblem assemble(Problem problem, FlowSpace space) {
        return assemble(problem, StokesMatrices.assemble(space, problem.flow().viscosity()));
    }

    /** Adds the data to the matrices of a mesh. */
    public static DiscreteProblem assemble(Problem problem, StokesMatrices stokes) {
        FlowSpace space = stokes.space();
        BoundaryValues boundary = new BoundaryValues(problem, space);
        double[] lift = new double[space.size()];
        boundary.impose(lift);

        Supplier<CellData> data =
                () -> new ProblemSampler(problem, space.mesh(), space.basis().rule());
        Csr mass = stokes.pattern().newMatrix();
        double[] load = new double[space.size()];
        Problem.Control control = problem.control();
        boolean noPrior = control.prior() instanceof FormulaField formula
                && formula.expressions().get(0).constantValue().orElse(1) == 0;
        CellProblem cells = new CellProblem(
                space,
                stokes.viscosity(),
                control.projection(),
                noPrior ? null : new double[space.controlSize()],
                control.region().isEverywhere() ? null : new double[space.controlSize()],
                data);
        DiscreteProblem discrete = new DiscreteProblem(stokes, mass, load, lift, cells);
        space.cells().scatter(() -> {
            CellData sampler = data.get();
            double[] local = new double[space.nodesPerCell() * space.nodesPerCell()];
            return cell -> {
                double[][] given = sampler.sample(cell);
                discrete.addLoads(cell, given);
                discrete.addObservation(cell, given[CellData.OBSERVED], local);
                discrete.store(cell, given);
            };
        });
        discrete.requireAdmissible(control.prior());
        discrete.absorbNetFlux();

        return discrete;
    }

    public FlowSpace space() {
        return stokes.space();
    }

    /** A copy of a first guess with the boundary values in place. */
    public double[] withBoundaryValues(double @Nullable [] guess) {
        double[] x = (guess == null ? lift : guess).clone();
        int width = space().width();
        for (int node = 0; node < space().nodeCount(); node++) {
            if (space().isFixed(node)) {
                System.arraycopy(lift, node * width, x, node * width, width);
            }
        }
        return x;
    }

    private void addLoads(int cell, double[][] given) {
        FlowSpace space = space();
        int d = space.dimension();
        for (int i = 0; i < space.nodesPerCell(); i++) {
            int node = space.node(cell, i);
            for (int c = 0; !space.isFixed(node) && c < d; c++) {
                int at = 2 * (node * d + c);
                load[at] += space.volume(cell) * space.basis().moment(i, given[CellData.FORCE + c]);
                load[at + 1] -= space.volume(cell) * space.basis().moment(i, given[CellData.target(d) + c]);
            }
        }
    }

    private void addObservation(int cell, double[] observed, double[] local) {
        FlowSpace space = space();
        if (Quadrature.isConstant(observed, 0, observed.length)) {
            stokes.pattern()
                    .add(
                            cell,
                            observed[0] * space.volume(cell),
                            space.reference().mass(),
                            observationMass.values());
        } else {
            space.basis().mass(observed, 0, local);
            stokes.pattern().add(cell, space.volume(cell), local, observationMass.values());
        }
    }

    /** A fully discrete control has the prior's mean, and acts on the cells that lie mostly in its region. */
    private void store(int cell, double[][] given) {
        double[] prior = cells.prior();
        double[] controlled = cells.controlled();
        int points = space().controlsPerCell();
        Quadrature rule = space().basis().rule();
        for (int q = 0; (prior != null || controlled != null) && q < points; q++) {
            if (prior != null) {
                prior[cell * points + q] = points == 1 ? rule.mean(given[CellData.PRIOR]) : given[CellData.PRIOR][q];
            }
            if (controlled != null) {
                double share = points == 1 ? rule.mean(given[CellData.CONTROLLED]) : given[CellData.CONTROLLED][q];
                controlled[cell * points + q] = share > 0.5 ? 1 : 0;
            }
        }
    }

    /** Where the control does not act, the prior is the inverse permeability itself. */
    private void requireAdmissible(Field prior) {
        for (int k = 0; cells.controlled() != null && k < space().controlSize(); k++) {
            if (!cells.isControlled(k) && cells.priorAt(k) < 0) {
                double[] place = new Simplex(space().mesh())
                        .moveTo(k / space().controlsPerCell())
                        .centroid();
                throw new InputException(prior.name() + ": is negative near " + Text.point(place)
                        + ", where it is the inverse permeability");
            }
        }
    }

    /** What interpolation leaves of a net flux becomes a uniform source, so that the equations have a solution. */
    private void absorbNetFlux() {
        double[] velocity = new double[space().velocitySize() / 2];
        Arrays.setAll(velocity, k -> lift[2 * k]);
        double[] source = space().modes().spread(stokes.divergence().times(velocity));
        for (int vertex = 0; vertex < source.length; vertex++) {
            load[space().pressureIndex(vertex, FlowSpace.STATE)] = source[vertex];
        }
    }
}

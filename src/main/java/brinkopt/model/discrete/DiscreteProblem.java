package brinkopt.model.discrete;

import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.kernels.CellData;
import brinkopt.fem.kernels.CellMoments;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.formula.Field;
import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.Team;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.BoundaryValues;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Text;
import brinkopt.sparse.Csr;
import java.util.Arrays;

/**
 * A problem assembled on one mesh.
 *
 * @param observationMass the velocity mass matrix over the observed region
 * @param load the force in the state's rows, and minus the target in the adjoint's
 * @param lift zero but for the given boundary velocities
 */
public record DiscreteProblem(
        Problem given, StokesMatrices stokes, Csr observationMass, double[] load, double[] lift, CellProblem cells) {

    /** All on the host. */
    public static DiscreteProblem assemble(Problem problem, FlowSpace space) {
        StokesMatrices stokes = StokesMatrices.assemble(
                space, problem.flow().viscosity(), problem.flow().plateDrag());
        Team team = space.halos().team();
        return assemble(problem, stokes, team.together(() -> CellMoments.onHost(problem.fields(), space)));
    }

    /** Adds the data to the matrices of a mesh. It takes the moments' load over. */
    public static DiscreteProblem assemble(Problem problem, StokesMatrices stokes, CellMoments moments) {
        FlowSpace space = stokes.space();
        Team team = space.halos().team();
        double[] lift = team.together(() -> new BoundaryValues(problem, space).lift());
        space.halos().update(space.layout(), lift);
        Problem.Control control = problem.control();
        double[] controlled = control.region().isEverywhere() ? null : new double[space.controlSize()];
        CellProblem cells = new CellProblem(
                space,
                stokes.viscosity(),
                control.projection(),
                moments.prior(),
                controlled,
                moments.fields(),
                moments.smooth());
        DiscreteProblem discrete =
                new DiscreteProblem(problem, stokes, stokes.pattern().newMatrix(), moments.load(), lift, cells);
        discrete.absorbNetFlux();
        return team.together(() -> {
            discrete.requireFinite(moments);
            discrete.addCells(moments);
            discrete.requireAdmissible(control.prior());
            new BoundaryFlow(problem, space, lift).addPressureLoads(discrete.load);
            return discrete;
        });
    }

    public FlowSpace space() {
        return stokes.space();
    }

    /** Puts the boundary values into a flow, and returns it. */
    public double[] withBoundaryValues(double[] x) {
        int width = space().width();
        for (int node = 0; node < space().nodeCount(); node++) {
            if (space().isFixed(node)) {
                System.arraycopy(lift, node * width, x, node * width, width);
            }
        }
        space().slip().project(x);
        return x;
    }

    private void addCells(CellMoments moments) {
        FlowSpace space = space();
        int points = space.basis().rule().size();
        space.cells().scatter(() -> {
            CellData data = new CellData(cells.fields(), space);
            double[] local = new double[space.nodesPerCell() * space.nodesPerCell()];
            return cell -> {
                double observed = moments.observed()[cell];
                double acts = moments.controlled()[cell];
                if (observed == points) {
                    stokes.pattern()
                            .add(cell, space.volume(cell), space.means().mass(cell, local), observationMass.values());
                } else if (observed > 0) {
                    space.means().mass(cell, data.sample(cell)[CellData.OBSERVED], 0, local);
                    stokes.pattern().add(cell, space.volume(cell), local, observationMass.values());
                }
                double[] controlled = cells.controlled();
                int count = space.controlsPerCell();
                if (controlled != null && acts == points) {
                    Arrays.fill(controlled, cell * count, (cell + 1) * count, 1);
                } else if (controlled != null && acts > 0) {
                    // A fully discrete control acts on a cell that lies mostly inside its region.
                    double[] inside = data.sample(cell)[CellData.CONTROLLED];
                    double[] mostly = {space.basis().rule().mean(inside) > 0.5 ? 1 : 0};
                    System.arraycopy(space.isFullyDiscrete() ? mostly : inside, 0, controlled, cell * count, count);
                }
            };
        });
    }

    /** The host samples the first cell on which a formula failed on the card, and so names the field and the point. */
    private void requireFinite(CellMoments moments) {
        for (int cell = 0; cell < moments.observed().length; cell++) {
            if (Double.isNaN(moments.observed()[cell])) {
                new CellData(cells.fields(), space()).sample(cell);
                // The card's functions round otherwise than Java's, which can cross the edge of a formula's domain.
                throw new DeviceFailure("a formula is finite on the CPU but not on the card, near " + near(cell));
            }
        }
    }

    private String near(int cell) {
        return Text.point(new Simplex(space().mesh()).moveTo(cell).centroid());
    }

    /** Where the control does not act, the prior is the inverse permeability itself. */
    private void requireAdmissible(Field prior) {
        for (int k = 0; cells.controlled() != null && k < space().controlSize(); k++) {
            if (!cells.isControlled(k) && cells.priorAt(k) < 0) {
                throw new InputException(prior.name() + ": is negative near " + near(k / space().controlsPerCell())
                        + ", where it is the inverse permeability");
            }
        }
    }

    /** What interpolation leaves of a net flux becomes a uniform source, so that the equations have a solution. */
    private void absorbNetFlux() {
        double[] source = space().modes().spread(stokes.divergence().timesFirst(lift), space().halos());
        for (int vertex = 0; vertex < source.length; vertex++) {
            load[space().pressureIndex(vertex, FlowSpace.STATE)] = source[vertex];
        }
    }
}

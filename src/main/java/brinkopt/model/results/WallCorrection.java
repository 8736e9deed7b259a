package brinkopt.model.results;

import brinkopt.fem.FlowSpace;
import brinkopt.mesh.Grid;
import brinkopt.mesh.Image;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.model.discrete.BoundaryFlow;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Lumen;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Lets the velocities correct a vessel's wall. A control in a thin layer along it feels the force y·z, which goes with
 * ν ∂y/∂n·∂z/∂n there. That is the misfit's derivative by a move of the wall.
 */
public final class WallCorrection {
    /** In voxels: a move δ changes the flow by δ ∂y/∂n to about this depth, which gives the second derivative. */
    private static final double DEPTH = 1;

    /** A move of less than this share of a voxel, in the root mean square, may come from the mesh's own error. */
    private static final double WORTH = 0.06;

    private WallCorrection() {}

    /** Nothing if the problem has no vessel, or its wall is about where the velocities have it. */
    public static Optional<Lumen> of(Problem problem, Solution solution) {
        Lumen lumen = problem.lumen();
        if (lumen == null || Double.isNaN(problem.target().unit())) {
            return Optional.empty();
        }
        Grid grid = lumen.grid();
        Mesh mesh = solution.space().mesh();
        int size = mesh.dimension() + 1;
        double viscosity = problem.flow().viscosity();
        Lumen.Evidence evidence = new Lumen.Evidence(Image.of(grid, voxel -> 0), Image.of(grid, voxel -> 0));
        BoundaryFlow flow = new BoundaryFlow(problem, solution.space(), solution.flow());
        List<double[]> middles = new ArrayList<>();
        Simplex simplex = new Simplex(mesh);
        for (int facet : WallShear.facets(problem, solution.space())) {
            middles.add(simplex.moveTo(facet / size).position(simplex.middle(facet % size)));
            int voxel = grid.voxel(middles.get(middles.size() - 1), 0);
            flow.over(facet, () -> {
                double share = flow.weight / (viscosity * problem.target().unit());
                for (int c = 0; voxel >= 0 && c < size - 1; c++) {
                    double shear = flow.shear(c, FlowSpace.STATE);
                    evidence.pull().values()[voxel] -= share * shear * flow.shear(c, FlowSpace.ADJOINT);
                    evidence.weight().values()[voxel] += share * shear * shear / viscosity * DEPTH * grid.side();
                }
            });
        }
        Lumen moved = lumen.corrected(evidence);
        double square = middles.stream()
                .mapToDouble(point ->
                        Math.pow(moved.level().depth(point) - lumen.level().depth(point), 2))
                .average()
                .orElse(0);

        return Optional.of(moved).filter(each -> Math.sqrt(square) > WORTH * grid.side());
    }
}

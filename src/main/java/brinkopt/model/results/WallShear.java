package brinkopt.model.results;

import brinkopt.fem.FlowSpace;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Outline;
import brinkopt.mesh.Turns;
import brinkopt.model.discrete.BoundaryFlow;
import brinkopt.model.statement.Problem;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The shear stress that the fluid exerts on the walls without slip: the part of -ν ∂y/∂n along them, as a mean over the
 * facets around each vertex.
 *
 * @param surface the walls, whose facets have the fluid behind them
 * @param stress d numbers for each of its points, in the direction of the flow beside it
 * @param areas the share of the wall that each point stands for
 */
public record WallShear(Outline surface, double[] stress, double[] areas) {
    /** The facets whose velocity is zero. */
    public static int[] facets(Problem problem, FlowSpace space) {
        BitSet moving = new BitSet();
        problem.flow().boundary().stream()
                .filter(condition -> !condition.isWall())
                .forEach(condition -> moving.or(condition.labels()));
        return space.facets()
                .where((cell, corner) -> space.facets().isHeld(cell, corner)
                        && !moving.get(space.mesh().facetLabel(cell, corner)));
    }

    public static WallShear of(FacetSums residuals) {
        Problem problem = residuals.problem;
        Solution solution = residuals.solution;
        Mesh mesh = solution.space().mesh();
        int d = mesh.dimension();
        int[] facets = facets(problem, solution.space());
        Outline surface = Outline.ofFacets(mesh, facets);
        int[] corners = surface.corners();
        int[] vertices = Arrays.stream(facets)
                .flatMap(facet -> Arrays.stream(mesh.facetVertices(facet)))
                .distinct()
                .sorted()
                .toArray();
        double[] stress = new double[d * vertices.length];
        double[] areas = new double[vertices.length];
        FlowSpace space = solution.space();

        BoundaryFlow flow = new BoundaryFlow(problem, solution.space(), solution.flow());
        for (int k = 0; k < facets.length; k++) {
            double[] sums = new double[d + 1];
            flow.over(facets[k], () -> {
                IntStream.range(0, d).forEach(c -> sums[c] -= flow.weight / d * flow.shear(c, FlowSpace.STATE));
                sums[d] += flow.weight / d;
            });
            int cell = facets[k] / (d + 1);
            for (int corner = k * d; corner < (k + 1) * d; corner++) {
                // The residual, tested with the vertex's hat function, has what a thin layer hides from the traction.
                int own = mesh.cornerAt(cell, vertices[corners[corner]]);
                double[] excess = new double[d];
                for (int i : space.nodesOnFacet(facets[k] % (d + 1))) {
                    double hat = space.element().position(i, d)[own];
                    Arrays.setAll(
                            excess, c -> excess[c] - d * sums[d] * hat * residuals.excess(space.node(cell, i), c));
                }
                Kernels.PLAIN.axpy(-Turns.along(flow.normal, excess, 0), flow.normal, 0, excess, 0, d);
                Kernels.PLAIN.axpy(1, sums, 0, excess, 0, d);
                Kernels.PLAIN.axpy(1, excess, 0, stress, corners[corner] * d, d);
                areas[corners[corner]] += sums[d];
            }
        }
        Arrays.setAll(stress, k -> stress[k] / areas[k / d]);
        return new WallShear(surface, stress, areas);
    }

    public double size(int point) {
        return Math.sqrt(Kernels.PLAIN.dot(
                stress, point * surface.dimension(), stress, point * surface.dimension(), surface.dimension()));
    }

    /** Of its size, over the wall. */
    public double mean() {
        return IntStream.range(0, areas.length)
                        .mapToDouble(point -> areas[point] * size(point))
                        .sum()
                / Arrays.stream(areas).sum();
    }

    public double peak() {
        return IntStream.range(0, areas.length).mapToDouble(this::size).max().orElse(Double.NaN);
    }
}

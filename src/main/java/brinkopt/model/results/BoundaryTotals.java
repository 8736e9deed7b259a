package brinkopt.model.results;

import brinkopt.mesh.Groups;
import brinkopt.mesh.Mesh;
import brinkopt.model.statement.Problem;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What passes through a part of the boundary, and what acts on it.
 *
 * @param flux ∫ y·n, which is positive outwards
 * @param force that of the fluid on the part: -∫ (ν ∂y/∂n - p n)
 */
public record BoundaryTotals(double flux, double meanPressure, List<Double> force) {
    /**
     * The labels of each group of boundary facets, and of the part "all" where the problem has one or the mesh no
     * group.
     */
    public static Map<String, BitSet> parts(Problem problem, Mesh mesh) {
        Map<String, BitSet> parts = new LinkedHashMap<>();
        for (Groups.Group group : mesh.groups().ofDimension(mesh.dimension() - 1)) {
            parts.computeIfAbsent(group.key(), key -> new BitSet())
                    .or(mesh.groups().labels(group));
        }
        BitSet onBoundary = mesh.boundaryLabels();
        parts.values().removeIf(labels -> !labels.intersects(onBoundary));
        problem.flow().boundary().stream()
                .filter(condition -> condition.name().equals("all"))
                .forEach(all -> parts.putIfAbsent("all", all.labels()));
        if (parts.isEmpty()) {
            parts.put("all", onBoundary);
        }
        return parts;
    }

    /** For each of those. */
    public static Map<String, BoundaryTotals> of(FacetSums facets) {
        Map<String, BitSet> parts =
                parts(facets.problem, facets.solution.space().mesh());
        double[][] byLabel = facets.byLabel();
        Map<String, BoundaryTotals> totals = new LinkedHashMap<>();
        parts.forEach((name, labels) -> {
            double[] sums = new double[byLabel[0].length];
            labels.stream().forEach(label -> Kernels.PLAIN.axpy(1, byLabel[label], 0, sums, 0, sums.length));
            List<Double> force =
                    Arrays.stream(sums).skip(FacetSums.FORCE).boxed().toList();
            double pressure = sums[FacetSums.PRESSURE] / sums[FacetSums.MEASURE];
            // An axis has no area.
            if (sums[FacetSums.MEASURE] > 0) {
                totals.put(name, new BoundaryTotals(sums[FacetSums.FLUX], pressure, force));
            }
        });
        return totals;
    }
}

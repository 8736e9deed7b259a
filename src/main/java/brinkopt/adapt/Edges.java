package brinkopt.adapt;

import brinkopt.mesh.Mesh;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Resolution;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Indicators for noisy data, whose residuals would have the mesh follow the noise. */
record Edges(Solution solution, Resolution resolution) {
    /** Cells of half the rows' spacing are not split, since the data cannot place an edge better. With some slack. */
    private static final double FINEST = 0.6;

    /** Cells up to this many spacings carry the flow as well as the data do. */
    private static final double COARSE = 1.5;

    /** A jump of the solidity by this much is an edge, and one of a third of it is none. */
    private static final double JUMP = 0.3;

    /**
     * One at an edge. Elsewhere coarse cells keep their indicators as shares of the largest, and the others get none.
     */
    void follow(double[] indicators) {
        double largest = Kernels.PLAIN.largest(indicators, 0, indicators.length);
        Arrays.setAll(
                indicators,
                cell -> Math.max(edge(cell), size(cell) > COARSE && largest > 0 ? indicators[cell] / largest : 0));
    }

    void spareResolved(double[] indicators) {
        Arrays.setAll(indicators, cell -> size(cell) > FINEST ? indicators[cell] : 0);
    }

    private double edge(int cell) {
        Mesh mesh = solution.space().mesh();
        double jump = IntStream.rangeClosed(0, mesh.dimension())
                .map(corner -> mesh.neighbour(cell, corner))
                .filter(other -> other >= 0)
                .mapToDouble(other -> Math.abs(solidity(cell) - solidity(other)))
                .max()
                .orElse(0);
        return 3 * jump < JUMP ? 0 : Math.min(1, jump / JUMP);
    }

    private double solidity(int cell) {
        return resolution.solidity().coordinate(solution.meanControl(cell));
    }

    /** The side of a cube of such cells, in spacings. */
    private double size(int cell) {
        int d = solution.space().dimension();
        return Math.pow(d * (d - 1) * solution.space().volume(cell), 1.0 / d) / resolution.spacing();
    }
}

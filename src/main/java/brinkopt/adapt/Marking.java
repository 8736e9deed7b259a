package brinkopt.adapt;

import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.BitSet;

/** Which cells are refined. Indicators that differ only by rounding are treated alike, so symmetry survives. */
public enum Marking {
    /** Those with E_K ≥ θ max E_K. */
    MAXIMUM,
    /** The fewest whose E²_K add up to θ times the sum of all. */
    DOERFLER;

    /** Indicators this close are equal but for the solver's tolerance. */
    private static final double TIE = 1e-7;

    public BitSet mark(double[] indicators, double theta) {
        double threshold =
                this == MAXIMUM ? theta * Arrays.stream(indicators).max().orElse(0) : bulk(indicators, theta);
        BitSet marked = new BitSet();
        for (int cell = 0; cell < indicators.length; cell++) {
            marked.set(cell, indicators[cell] >= threshold * (1 - TIE));
        }
        return marked;
    }

    private static double bulk(double[] indicators, double theta) {
        double[] sorted = indicators.clone();
        Arrays.sort(sorted);
        double missing = theta * Kernels.PLAIN.dot(sorted, 0, sorted, 0, sorted.length);
        int k = sorted.length;
        do {
            k--;
            missing -= sorted[k] * sorted[k];
        } while (missing > 0 && k > 0);
        return sorted[k];
    }
}

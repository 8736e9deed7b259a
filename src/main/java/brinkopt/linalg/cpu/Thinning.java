package brinkopt.linalg.cpu;

import brinkopt.sparse.Csr;
import brinkopt.sparse.Sliced;
import org.jspecify.annotations.Nullable;

/**
 * Drops the entries of a symmetric matrix that a smoother would not miss. On a fine mesh they are those where the
 * stiffness matrix has a zero and the mass matrix has not: with Taylor-Hood in 2D a quarter to a half.
 *
 * @param inverse D⁻¹, for the absolute row sums D. A row in which it is zero keeps nothing, and nor does its column
 */
record Thinning(Csr a, double[] inverse) {
    /** An entry of D^(-1/2) A D^(-1/2) below this changes a sweep by far less than that leaves of an error. */
    private static final double NEGLIGIBLE = 1e-5;

    /** How many entries each row keeps. */
    int[] lengths() {
        int[] lengths = new int[a.rows()];
        HostMatrix.forRows(a, (from, to) -> count(from, to, lengths));
        return lengths;
    }

    /** Those entries, in the arrays of an earlier matrix if there is one. */
    Sliced kept(int[] lengths, int width, @Nullable Sliced earlier) {
        Sliced kept = new Sliced(lengths, width, earlier);
        kept.forWindows((from, to) -> store(from, to, kept));
        return kept;
    }

    private void count(int from, int to, int[] lengths) {
        for (int row = from; row < to; row++) {
            int count = 0;
            for (int k = a.starts()[row], end = a.starts()[row + 1]; k < end; k++) {
                count += kept(a.values()[k], inverse[row], inverse[a.indices()[k]]);
            }
            lengths[row] = count;
        }
    }

    /** What is dropped goes to the diagonal. A smooth vector would else get a rough error, with a large residual. */
    private void store(int from, int to, Sliced kept) {
        for (int row = from; row < to; row++) {
            int at = kept.start(row);
            int last = kept.end(row);
            int diagonal = -1;
            double lumped = 0;
            for (int k = a.starts()[row], end = a.starts()[row + 1]; k < end; k++) {
                int column = a.indices()[k];
                double entry = a.values()[k];
                int stays = kept(entry, inverse[row], inverse[column]);
                if (at < last) {
                    kept.set(at, column, entry);
                }
                if (column == row && stays == 1) {
                    diagonal = at;
                    lumped += entry;
                }
                lumped += inverse[column] == 0 ? 0 : (1 - stays) * entry;
                at += stays * Sliced.HEIGHT;
            }
            for (; at < last; at += Sliced.HEIGHT) {
                kept.set(at, row, 0);
            }
            if (diagonal >= 0) {
                kept.set(diagonal, row, lumped);
            }
        }
    }

    /** One or zero, and one for NaN. It is a sign bit, since a branch here would be hard to predict. */
    private static int kept(double entry, double ofRow, double ofColumn) {
        double excess = (entry * ofRow) * (entry * ofColumn) - NEGLIGIBLE * NEGLIGIBLE;
        return 1 - (int) (Double.doubleToLongBits(excess) >>> 63);
    }
}

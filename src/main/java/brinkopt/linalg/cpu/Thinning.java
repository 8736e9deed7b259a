package brinkopt.linalg.cpu;

import brinkopt.sparse.Csr;

/**
 * Drops the entries of a symmetric matrix that a smoother would not miss. On a fine mesh they are those where the
 * stiffness matrix has a zero and the mass matrix has not: with Taylor-Hood in 2D a quarter to a half.
 *
 * @param inverse D⁻¹, for the absolute row sums D. A row in which it is zero keeps nothing, and nor does its column
 */
record Thinning(Csr a, double[] inverse) {
    /** An entry of D^(-1/2) A D^(-1/2) below this changes a sweep by far less than that leaves of an error. */
    private static final double NEGLIGIBLE = 1e-5;

    /** Where the kept entries of each row start. */
    int[] starts() {
        int[] starts = new int[a.rows() + 1];
        HostMatrix.forRows(a, (from, to) -> {
            for (int i = from; i < to; i++) {
                starts[i + 1] = count(i);
            }
        });
        Csr.accumulate(starts);
        return starts;
    }

    /** Writes the columns of a pattern with those starts, and its values. */
    void store(Csr kept, float[] values) {
        HostMatrix.forRows(a, (from, to) -> {
            for (int i = from; i < to; i++) {
                store(i, kept, values);
            }
        });
    }

    private int count(int row) {
        int count = 0;
        for (int k = a.starts()[row], end = a.starts()[row + 1]; k < end; k++) {
            count += kept(a.values()[k], inverse[row], inverse[a.indices()[k]]);
        }
        return count;
    }

    /** What is dropped goes to the diagonal. A smooth vector would else get a rough error, with a large residual. */
    private void store(int row, Csr kept, float[] values) {
        int at = kept.starts()[row];
        int last = kept.starts()[row + 1];
        int diagonal = -1;
        double lumped = 0;
        for (int k = a.starts()[row], end = a.starts()[row + 1]; k < end; k++) {
            int column = a.indices()[k];
            double entry = a.values()[k];
            int stays = kept(entry, inverse[row], inverse[column]);
            if (at < last) {
                kept.indices()[at] = column;
                values[at] = (float) entry;
            }
            if (column == row && stays == 1) {
                diagonal = at;
                lumped += entry;
            }
            lumped += inverse[column] == 0 ? 0 : (1 - stays) * entry;
            at += stays;
        }
        if (diagonal >= 0) {
            values[diagonal] = (float) lumped;
        }
    }

    /** One or zero, and one for NaN. It is a sign bit, since a branch here would be hard to predict. */
    private static int kept(double entry, double ofRow, double ofColumn) {
        double excess = (entry * ofRow) * (entry * ofColumn) - NEGLIGIBLE * NEGLIGIBLE;
        return 1 - (int) (Double.doubleToLongBits(excess) >>> 63);
    }
}

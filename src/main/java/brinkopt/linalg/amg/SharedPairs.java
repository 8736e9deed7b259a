package brinkopt.linalg.amg;

import brinkopt.linalg.Halo;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.SharedSolver;
import brinkopt.linalg.Team;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;

/**
 * Inverts a matrix with a triangular {@link Shift} by a team's multigrid: for the first of each pair, and then for the
 * second.
 */
final class SharedPairs implements Preconditioner {
    private final int order;
    private final int fields;
    private final SharedSolver first;
    private final SharedSolver second;
    private double[] rows = new double[0];

    /** Without a skew part the two have one matrix. */
    SharedPairs(Team team, Halo halo, int order, int fields, boolean skew) {
        this.fields = fields;
        this.order = order;
        first = team.multigrid(halo, order);
        second = skew && fields > 1 ? team.multigrid(halo, order) : first;
    }

    void update(Shift shift, Csr matrix, double[] skew) {
        rows = shift.rows();
        Csr pairs = shift.addedTo(matrix, skew, fields);
        first.factorize(fields == 1 ? pairs : diagonalBlock(pairs, 0));
        if (!second.equals(first)) {
            second.factorize(diagonalBlock(pairs, 1));
        }
    }

    private static Csr diagonalBlock(Csr pairs, int which) {
        return RowBuilder.build(pairs.rows() / 2, pairs.rows() / 2, (i, row) -> {
            for (int k = pairs.starts()[2 * i + which]; k < pairs.starts()[2 * i + which + 1]; k++) {
                if (pairs.indices()[k] % 2 == which) {
                    row.add(pairs.indices()[k] / 2, pairs.values()[k]);
                }
            }
        });
    }

    @Override
    public void apply(Vector b, Vector x) {
        double[] pairs = b.toArray();
        if (fields == 1) {
            x.upload(first.solve(pairs));
            return;
        }
        double[] load = new double[pairs.length / 2];
        Arrays.setAll(load, i -> pairs[2 * i]);
        double[] upper = first.solve(load);
        Arrays.setAll(load, i -> pairs[2 * i + 1] + rows[i / order * Shift.width(order)] * upper[i]);
        double[] lower = second.solve(load);
        Arrays.setAll(pairs, k -> k % 2 == 0 ? upper[k / 2] : lower[k / 2]);
        x.upload(pairs);
    }
}

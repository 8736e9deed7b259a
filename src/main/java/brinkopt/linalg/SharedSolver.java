package brinkopt.linalg;

import brinkopt.sparse.Csr;

/** Solves with a matrix of which each process of a {@link Team} has the rows that it owns. */
public interface SharedSolver extends DirectSolver {
    /** Its columns are those of the halo. The ghosts' rows are not read, and an empty row stands for the identity's. */
    @Override
    void factorize(Csr matrix);

    /** Reads the entries that this process owns, and gives the solution with its ghosts. */
    @Override
    double[] solve(double[] b);

    /** Of the factors, on all processes. */
    @Override
    long entries();

    /** Solves for each of the interleaved vectors. */
    default Preconditioner ofWidth(int width) {
        return (b, x) -> {
            double[] all = b.toArray();
            double[] one = new double[all.length / width];
            for (int c = 0; c < width; c++) {
                for (int i = 0; i < one.length; i++) {
                    one[i] = all[i * width + c];
                }
                double[] solved = solve(one);
                for (int i = 0; i < one.length; i++) {
                    all[i * width + c] = solved[i];
                }
            }
            x.upload(all);
        };
    }
}

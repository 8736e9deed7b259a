package brinkopt.optimize;

/** Watches a Newton iteration that has no safeguard. Its residual may rise for a few steps while active sets settle. */
final class Progress {
    /** A step counts as progress if it leaves at most this share of the best residual. Newton does far better. */
    private static final double CONTRACTION = 0.7;

    private final int patience;
    private double best = Double.POSITIVE_INFINITY;
    private int misses;

    /** So many steps in a row without a clearly lower residual end the iteration. */
    Progress(int patience) {
        this.patience = patience;
    }

    boolean goesOn(double error) {
        misses = error < CONTRACTION * best ? 0 : misses + 1;
        best = Math.min(best, error);
        return misses < patience && !Double.isNaN(error);
    }
}

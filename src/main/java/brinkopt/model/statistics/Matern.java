package brinkopt.model.statistics;

/**
 * The precision τ² (κ² - Δ)² of a Gaussian field, after Lindgren, Rue and Lindström.
 *
 * @param tau how much a change of the field costs
 * @param kappa the wave number above which short waves cost more
 */
public record Matern(int dimension, double tau, double kappa) {
    public static Matern of(int d, double length, double spread) {
        double kappa = Math.sqrt(16 - 4.0 * d) / length;
        return new Matern(d, new Matern(d, 1, kappa).spread() / spread, kappa);
    }

    public double length() {
        return Math.sqrt(16 - 4.0 * dimension) / kappa;
    }

    public double spread() {
        return 1 / (tau * Math.sqrt(dimension == 2 ? 4 * Math.PI * kappa * kappa : 8 * Math.PI * kappa));
    }

    /** The root of the precision of a wave. */
    public double root(double wavenumber) {
        return tau * (kappa * kappa + wavenumber * wavenumber);
    }
}

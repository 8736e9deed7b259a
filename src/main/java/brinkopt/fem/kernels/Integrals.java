package brinkopt.fem.kernels;

/** The cell integrals of a solution, from which its estimators follow. */
public record Integrals(double[] terms) {
    public double total(Integral integral) {
        double sum = 0;
        for (int cell = 0; cell < terms.length / Integral.COUNT; cell++) {
            sum += terms[integral.at(cell)];
        }
        return sum;
    }
}

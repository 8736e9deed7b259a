package brinkopt.fem.kernels;

import brinkopt.linalg.Team;

/** The cell integrals of a solution, from which its estimators follow. Those of ghost cells are zero. */
public record Integrals(double[] terms, Team team) {
    public Integrals(double[] terms) {
        this(terms, Team.ALONE);
    }

    public double total(Integral integral) {
        double sum = 0;
        for (int cell = 0; cell < terms.length / Integral.COUNT; cell++) {
            sum += terms[integral.at(cell)];
        }
        return team.sum(sum);
    }
}

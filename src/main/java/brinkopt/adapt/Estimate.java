package brinkopt.adapt;

/** The residual estimators of the state, the adjoint and the control, and their sum E_K on each cell. */
public record Estimate(double state, double adjoint, double control, double[] indicators) {
    public double total() {
        return Math.sqrt(state * state + adjoint * adjoint + control * control);
    }
}

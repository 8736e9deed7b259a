package brinkopt.optimize.linear;

/** A size of the states, and one of the adjoints. */
public record Norms(double state, double adjoint) {}

package brinkopt.optimize.linear;

/** A size of the state, and one of the adjoint. */
public record FieldNorms(double state, double adjoint) {}

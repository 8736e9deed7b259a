package brinkopt.linalg.krylov;

/** What a linear solve took, and the share of its residual that is left. */
public record Outcome(int iterations, double reduction) {}

package brinkopt.adapt;

import brinkopt.model.Solution;

/** A finished step of the loop: its figures, its solution, and the indicator E_K of each cell. */
public record Step(Figures figures, Solution solution, double[] indicators) {}

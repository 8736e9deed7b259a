package brinkopt.adapt;

import brinkopt.model.results.Solution;

/**
 * A finished step of the loop: its figures, its solution, and the indicator E_K of each cell.
 *
 * @param secondsHost the part of its solve that stays on the host when a card is used; NaN if a checkpoint lacks it
 */
public record Step(Figures figures, Solution solution, double[] indicators, double secondsHost) {}

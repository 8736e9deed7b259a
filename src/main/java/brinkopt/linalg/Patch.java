package brinkopt.linalg;

import brinkopt.sparse.Factor;

/**
 * A small factorised system within a large one.
 *
 * @param sources where each of its right sides stands in the large right side
 * @param targets where each of its unknowns goes in the large solution, or -1 if another patch supplies that
 */
public record Patch(int[] sources, int[] targets, Factor factor) {}

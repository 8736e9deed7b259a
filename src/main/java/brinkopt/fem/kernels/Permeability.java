package brinkopt.fem.kernels;

import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * A permeability by cell, which may be another along the flow than across it: κ = across I + (along - across) e eᵀ. It
 * comes from the mean velocities s_i that unit forces along the axes drive, and is at least 1 / drag.
 *
 * @param speeds for each cell Σ e_i (e·s_i) and Σ s_ii. Without a response only the first axis counts
 * @param drag by cell, without the response's share
 */
public record Permeability(
        Vector speeds, Vector drag, @Nullable Response response) {}

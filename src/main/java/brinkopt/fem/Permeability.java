package brinkopt.fem;

import brinkopt.mesh.Simplex;
import org.jspecify.annotations.Nullable;

/**
 * A permeability by cell that may be another along the flow than across it: κ = across I + (along - across) e eᵀ.
 *
 * @param directions for each cell the unit vector e; null where the two are the same
 */
public record Permeability(double[] along, double[] across, double @Nullable [] directions) {
    public static Permeability isotropic(double[] values) {
        return new Permeability(values, values, null);
    }

    /** ∇λa·κ ∇λb on the cell that the simplex is at. */
    double metric(int cell, Simplex simplex, int dimension, int a, int b) {
        double first = 0;
        double second = 0;
        for (int axis = 0; directions != null && axis < dimension; axis++) {
            first += directions[cell * dimension + axis] * simplex.gradient(a, axis);
            second += directions[cell * dimension + axis] * simplex.gradient(b, axis);
        }
        return across[cell] * simplex.metric(a, b) + (along[cell] - across[cell]) * first * second;
    }
}

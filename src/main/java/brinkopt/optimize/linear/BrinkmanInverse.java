package brinkopt.optimize.linear;

import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;

/** Approximate inverses of the Brinkman matrix [A Bᵀ; B 0], from those of A and of its Schur complement S. */
final class BrinkmanInverse {
    private BrinkmanInverse() {}

    /** diag(A, S)⁻¹, which is symmetric positive definite if its parts are. It lives as long as the scope. */
    static Preconditioner diagonal(Backend scope, FlowLayout layout, Preconditioner velocity, Preconditioner schur) {
        return replayed(
                scope,
                (r, x) -> {
                    velocity.apply(layout.velocities(r), layout.velocities(x));
                    schur.apply(layout.pressures(r), layout.pressures(x));
                },
                layout.size());
    }

    /** [A Bᵀ; 0 -S]⁻¹, from A⁻¹ and -S⁻¹. The load is scratch space for the velocities. */
    static Preconditioner triangular(
            Backend scope, NewtonOperator matrix, Preconditioner velocity, Preconditioner schur, Vector load) {
        FlowLayout layout = matrix.layout;
        Preconditioner inverse = replayed(
                scope,
                (r, x) -> {
                    schur.apply(layout.pressures(r), layout.pressures(x));
                    scope.multiply(matrix.gradient, -1, layout.pressures(x), layout.velocities(r), load);
                    velocity.apply(load, layout.velocities(x));
                },
                layout.size());
        return new Preconditioner() {
            @Override
            public void apply(Vector r, Vector x) {
                inverse.apply(r, x);
            }

            /** The product Bᵀ p is known by then, as r less the load. */
            @Override
            public void applyAndMultiply(Operator same, Vector r, Vector x, Vector y) {
                inverse.apply(r, x);
                matrix.applyWithoutPressure(x, y);
                Vector momentum = layout.velocities(y);
                scope.combine(
                        new double[] {1, -1, 1}, new Vector[] {layout.velocities(r), load, momentum}, 3, momentum);
            }
        };
    }

    private static Preconditioner replayed(Backend scope, Preconditioner operator, int size) {
        Vector in = scope.vector(size);
        Vector out = scope.vector(size);
        Runnable work = scope.replayed(() -> operator.apply(in, out));
        return (r, x) -> {
            scope.scale(1, r, in);
            work.run();
            scope.scale(1, out, x);
        };
    }
}

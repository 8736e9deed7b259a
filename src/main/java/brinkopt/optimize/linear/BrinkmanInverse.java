package brinkopt.optimize.linear;

import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;

/**
 * Approximate inverses of the Brinkman matrix [A Bᵀ; B 0], from those of A and of its Schur complement S. They work in
 * the workspace's precision, take and give vectors in either, and live as long as the scope.
 */
record BrinkmanInverse(Backend scope, Workspace shared, Preconditioner velocity, Preconditioner schur) {
    /** diag(A, S)⁻¹, which is symmetric positive definite if its parts are. Its argument may have any size. */
    Preconditioner diagonal() {
        FlowLayout layout = shared.layout;
        Runnable work = scope.replayed(() -> {
            velocity.apply(layout.velocities(shared.in), layout.velocities(shared.out));
            schur.apply(layout.pressures(shared.in), layout.pressures(shared.out));
        });
        return (r, x) -> {
            // A residual near rounding could fall out of the range of single precision.
            double size = Math.max(Math.sqrt(scope.dot(r, shared.weights, r)), Double.MIN_NORMAL);
            scope.scale(1 / size, r, shared.in);
            work.run();
            scope.scale(size, shared.out, x);
        };
    }

    /** [A Bᵀ; 0 -S]⁻¹, from A⁻¹ and -S⁻¹, for an argument whose weighted norm is about one. */
    Preconditioner triangular() {
        FlowLayout layout = shared.layout;
        Runnable work = scope.replayed(() -> {
            schur.apply(layout.pressures(shared.in), layout.pressures(shared.out));
            scope.multiply(
                    shared.gradient.working(),
                    -1,
                    layout.pressures(shared.out),
                    layout.velocities(shared.in),
                    shared.load);
            velocity.apply(shared.load, layout.velocities(shared.out));
        });
        return (r, x) -> {
            scope.scale(1, r, shared.in);
            work.run();
            scope.scale(1, shared.out, x);
        };
    }
}

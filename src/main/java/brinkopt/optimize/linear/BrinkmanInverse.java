package brinkopt.optimize.linear;

import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;

/**
 * Approximate inverses of the Brinkman matrix [A Bᵀ; B 0], from those of A and of its Schur complement S. They work in
 * the workspace's precision, take and give vectors in either or in place, and live as long as the scope. An argument's
 * weighted norm should be near one, so that nothing leaves the range of single precision.
 */
record BrinkmanInverse(Backend scope, Workspace shared, Preconditioner velocity, Preconditioner schur) {
    /** diag(A, S)⁻¹, which is symmetric positive definite if its parts are.  */
    Preconditioner diagonal() {
        FlowLayout layout = shared.layout;
        Runnable work = scope.replayed(() -> {
            velocity.apply(layout.velocities(shared.in), layout.velocities(shared.out));
            schur.apply(layout.pressures(shared.in), layout.pressures(shared.out));
        });
        return around(work);
    }

    /** [A Bᵀ; 0 -S]⁻¹, from A⁻¹ and -S⁻¹. */
    Preconditioner triangular() {
        FlowLayout layout = shared.layout;
        Runnable work = scope.replayed(() -> {
            schur.apply(layout.pressures(shared.in), layout.pressures(shared.out));
            scope.multiply(
                    shared.gradient, -1, layout.pressures(shared.out), layout.velocities(shared.in), shared.load);
            velocity.apply(shared.load, layout.velocities(shared.out));
        });
        return around(work);
    }

    private Preconditioner around(Runnable work) {
        return (r, x) -> {
            scope.scale(1, r, shared.in);
            work.run();
            scope.scale(1, shared.out, x);
        };
    }
}

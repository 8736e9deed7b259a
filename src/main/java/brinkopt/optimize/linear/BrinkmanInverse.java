package brinkopt.optimize.linear;

import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;

/**
 * Approximate inverses of the Brinkman matrix [A Bᵀ; B 0], from those of A and of its Schur complement S. They work in
 * the workspace's precision, take and give vectors in either or in place, and live as long as the scope. An argument's
 * weighted norm should be near one, so that nothing leaves the range of single precision.
 */
record BrinkmanInverse(Backend scope, Workspace shared, Preconditioner velocity, Preconditioner schur) {
    /** diag(A, S)⁻¹, which is symmetric positive definite if its parts are.  */
    Preconditioner diagonal() {
        FlowLayout layout = shared.layout;
        return replayed((r, x) -> {
            velocity.apply(layout.velocities(r), layout.velocities(x));
            schur.apply(layout.pressures(r), layout.pressures(x));
        });
    }

    /** [A Bᵀ; 0 -S]⁻¹, from A⁻¹ and -S⁻¹. */
    Preconditioner triangular() {
        FlowLayout layout = shared.layout;
        return replayed((r, x) -> {
            Vector load = layout.velocities(r);
            schur.apply(layout.pressures(r), layout.pressures(x));
            scope.multiply(shared.gradient, -1, layout.pressures(x), load, load);
            velocity.apply(load, layout.velocities(x));
        });
    }

    private Preconditioner replayed(Preconditioner work) {
        return scope.replayed(work, shared.in, shared.out);
    }
}

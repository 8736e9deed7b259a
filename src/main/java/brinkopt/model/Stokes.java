package brinkopt.model;

import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.FixedMatrix;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;

/** -ν Δy + ∇p - f and -div y: the terms that are there without a control. */
public final class Stokes {
    private final Backend backend;

    private final FlowLayout layout;
    private final Vector load;
    private final Matrix stiffness;
    private final FixedMatrix divergence;
    private final FixedMatrix gradient;

    /** The load's state block is the force. */
    Stokes(Backend backend, StokesMatrices matrices, Vector load) {
        this.backend = backend;

        this.load = load;
        layout = matrices.space().layout();
        stiffness = backend.matrix(matrices.stiffness(), layout.width());
        divergence = backend.matrix(matrices.divergence(), layout.fields());
        gradient = backend.matrix(matrices.gradient(), layout.fields());
    }

    /** ν K on the device. Other scalar matrices share its pattern. */
    public Matrix stiffness() {
        return stiffness;
    }

    public FixedMatrix divergence() {
        return divergence;
    }

    public FixedMatrix gradient() {
        return gradient;
    }

    /** With ν K for the scalar matrix, or with one that has more terms in it. */
    void residual(Matrix scalar, Vector flow, Vector residual) {
        Block state = layout.byField().block(FlowSpace.STATE);
        Vector momentum = layout.velocities(residual);
        backend.multiply(scalar, -1, layout.velocities(flow), null, momentum);
        backend.multiply(gradient, -1, layout.pressures(flow), momentum, momentum);
        backend.multiply(divergence, -1, layout.velocities(flow), null, layout.pressures(residual));
        backend.addBlock(1, state, load, 1, state, residual);
    }

    void copyStiffness(Vector values) {
        backend.scale(1, stiffness.values(), values);
    }
}

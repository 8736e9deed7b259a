package brinkopt.fem.kernels;

/** The squared norms that {@link CellKernels#integrals} gives for a cell, without powers of h. */
public enum Integral {
    /** Of the residual of the state equation. */
    STATE_RESIDUAL(0),
    ADJOINT_RESIDUAL(1),
    /** Of the jumps of the stress over the cell's facets, and of the stress on its outflow facets. */
    STATE_JUMP(2),
    ADJOINT_JUMP(3),
    STATE_DIVERGENCE(4),
    ADJOINT_DIVERGENCE(5),
    /** Of Π(u₀ + y·z/α) - u in the fully discrete scheme, else zero. */
    CONTROL(6),
    /** Of y - y_Ω where it is observed, with the weight of each component. */
    MISFIT(7),
    /** Of u - u₀ where the control acts. */
    PENALTY(8);

    public static final int COUNT = 9;

    private final int index;

    Integral(int index) {
        this.index = index;
    }

    /** Where this term of a cell is stored. That of the adjoint follows that of the state. */
    public int at(int cell) {
        return cell * COUNT + index;
    }
}

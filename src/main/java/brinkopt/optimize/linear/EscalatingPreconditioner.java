package brinkopt.optimize.linear;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import org.jspecify.annotations.Nullable;

/**
 * The block-triangular preconditioner for as long as it converges well. Then the two-level Schwarz preconditioner, and
 * then that with larger subdomains. Systems with and without the control's coupling are judged apart.
 */
final class EscalatingPreconditioner implements Preconditioner {
    /** By dimension. Subdomain solves cost far more in 3D, so there they come later, smaller and with less overlap. */
    private static final double[] PATIENCE = {5.5, 30};

    private static final int[] SUBDOMAIN_SIZE = {8000, 2000};
    private static final int[] OVERLAP = {2, 0};
    private static final int[] BYTES_PER_UNKNOWN = {3000, 15_000};
    private static final int LARGEST_ENLARGEMENT = 16;

    private final Backend backend;
    private final StokesMatrices stokes;
    private final Csr observationMass;
    private final Operator matrix;
    private final BlockPreconditioner block;
    private final int kind;
    /** Whether systems without and with coupling go to the Schwarz preconditioner. */
    private final boolean[] escalated = new boolean[2];

    private Linearization current;
    private Backend schwarzScope;
    private @Nullable SchwarzPreconditioner schwarz;
    private boolean factorized;
    private int enlargement = 1;

    EscalatingPreconditioner(
            Backend backend,
            StokesMatrices stokes,
            Csr observationMass,
            Operator matrix,
            BlockPreconditioner block,
            Linearization first) {
        this.backend = backend;
        this.stokes = stokes;
        this.observationMass = observationMass;
        this.matrix = matrix;
        this.block = block;
        kind = stokes.space().dimension() - 2;
        current = first;
        schwarzScope = backend.scope();
    }

    void update(Linearization linearization) {
        current = linearization;
        factorized = false;
        prepare();
    }

    private void prepare() {
        if (escalated[coupled()] && !factorized) {
            if (schwarz == null) {
                schwarz = new SchwarzPreconditioner(
                        schwarzScope, stokes, observationMass, matrix, subdomains(), OVERLAP[kind]);
            }
            schwarz.update(current, block.weights().toArray());
            factorized = true;
        }
    }

    @Override
    public double patience() {
        return PATIENCE[kind];
    }

    @Override
    public boolean strengthen() {
        boolean enlarge = escalated[coupled()];
        boolean exhausted = enlarge && (subdomains() == 2 || enlargement == LARGEST_ENLARGEMENT);
        if (exhausted
                || !Memory.fits((long) BYTES_PER_UNKNOWN[kind] * stokes.space().size())) {
            return false;
        }
        if (enlarge) {
            enlargement *= 4;
            schwarz = null;
            schwarzScope.close();
            schwarzScope = backend.scope();
        }
        escalated[coupled()] = true;
        factorized = false;
        prepare();
        return true;
    }

    @Override
    public void apply(Vector r, Vector x) {
        if (escalated[coupled()]) {
            requireNonNull(schwarz).apply(r, x);
        } else {
            block.apply(r, x);
        }
    }

    @Override
    public void applyAndMultiply(Operator unused, Vector r, Vector x, Vector y) {
        if (escalated[coupled()]) {
            apply(r, x);
            matrix.apply(x, y);
        } else {
            block.applyAndMultiply(matrix, r, x, y);
        }
    }

    private int coupled() {
        return current.couplings().isEmpty() ? 0 : 1;
    }

    private int subdomains() {
        return Math.max(2, Parallel.chunks(stokes.space().size(), SUBDOMAIN_SIZE[kind] * enlargement));
    }
}

package brinkopt.linalg.direct;

import static java.util.Objects.requireNonNull;

import brinkopt.linalg.DirectSolver;
import brinkopt.runtime.Memory;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Factor;
import brinkopt.sparse.Supernode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The embedded direct solver: a multifrontal LDLᵀ factorisation in a nested-dissection order. */
public final class SparseLdl implements DirectSolver {

    private record Factorized(Csr matrix, Factor factor) {}

    private final Equilibration equilibration = new Equilibration();
    private final AssemblyTree tree;
    private @Nullable Factorized last;

    /** Analyses the blocks, for all matrices whose entries stay within their pattern. */
    public SparseLdl(Blocks blocks) {
        tree = new AssemblyTree(blocks);
    }

    /** The factor alone, for a preconditioner. */
    public Factor factor(Csr matrix) {
        if (!Memory.fits(tree.bytes())) {
            throw Safeguards.tooLarge(tree.entries(), tree.bytes(), Memory.free());
        }
        double[] scales = equilibration.scales(matrix);
        Factor factor = new Factor(scales, Multifrontal.factorize(tree, matrix, scales), tree.parents());
        List<double[]> diagonal =
                factor.supernodes().stream().map(Supernode::inverseDiagonal).toList();
        List<double[]> beside =
                factor.supernodes().stream().map(Supernode::inverseBeside).toList();
        Safeguards.requirePivots(diagonal, beside, matrix, scales, factor::solve);
        return factor;
    }

    @Override
    public void factorize(Csr matrix) {
        last = null;
        last = new Factorized(matrix, factor(matrix));
    }

    @Override
    public double[] solve(double[] b) {
        Factorized known = requireNonNull(last, "nothing is factorised");
        return Safeguards.refine(known.matrix, known.factor.scales(), b, known.factor::solve);
    }

    @Override
    public double[] substitute(double[] b) {
        return requireNonNull(last, "nothing is factorised").factor.solve(b);
    }

    @Override
    public long entries() {
        return last == null ? tree.entries() : last.factor.entries();
    }
}

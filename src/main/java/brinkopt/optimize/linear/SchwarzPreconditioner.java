package brinkopt.optimize.linear;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.PressureMatrices;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.Transfer;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Patch;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.amg.Hierarchy;
import brinkopt.linalg.direct.SparseLdl;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Factor;
import brinkopt.sparse.RowBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * For systems in which the control ties the state tightly to the adjoint: an exact solve of the whole Newton system on
 * an algebraic coarse space, and then on overlapping subdomains (restricted additive Schwarz). Neither level treats the
 * coupling as small, so the counts hardly depend on α.
 */
final class SchwarzPreconditioner implements Preconditioner {
    /** Added to the scaled pressure block. It takes out the free constants, and changes nothing else that matters. */
    private static final double COMPRESSIBILITY = 1e-7;

    /** The coarse pressures are two algebraic levels down. The velocities, one below P1, outnumber them enough. */
    private static final int COARSE_LEVEL = 2;

    private record Local(int[] unknowns, int[] sources, int[] targets, SparseLdl solver) {}

    private final Backend backend;
    private final FlowSpace space;
    private final Operator matrix;
    private final AssembledSystem system;
    private final List<Local> locals = new ArrayList<>();
    private final Csr coarseBasis;
    private final SparseLdl coarseAnalysis;
    private final Matrix interpolation;
    private final Matrix restriction;
    private final Vector coarseLoad;
    private final Vector coarseSolution;
    private final Vector rest;
    private final Vector correction;
    private Backend factors;
    private Preconditioner coarseSolver = (b, x) -> {};
    private Preconditioner localSolver = (b, x) -> {};

    SchwarzPreconditioner(
            Backend backend, StokesMatrices stokes, Csr observationMass, Operator matrix, int count, int overlap) {
        this.backend = backend;
        this.space = stokes.space();
        this.matrix = matrix;
        system = new AssembledSystem(stokes, observationMass, space.layout(), AssembledSystem.Order.ALL_PRESSURES);
        List<Subdomains.Subdomain> parts = Subdomains.of(space, count, overlap);
        Local[] made = new Local[count];
        Parallel.ranges(count, 1, (k, end) -> made[k] = local(parts.get(k)));
        locals.addAll(List.of(made));
        int d = space.dimension();
        Csr velocity = Hierarchy.coarsen(stokes.stiffness(), Transfer.linearEmbedding(space))
                .interpolationFrom(COARSE_LEVEL);
        double[] ones = new double[space.mesh().cellCount()];
        Arrays.fill(ones, 1);
        Csr pressure = Hierarchy.coarsen(new PressureMatrices(space).laplacian(ones), null)
                .interpolationFrom(COARSE_LEVEL);
        int velocities = d * velocity.columns();
        Csr basis = RowBuilder.build(space.size() / 2, velocities + pressure.columns(), (i, row) -> {
            boolean isVelocity = i < d * space.nodeCount();
            Csr from = isVelocity ? velocity : pressure;
            int index = isVelocity ? i / d : i - d * space.nodeCount();
            for (int k = from.starts()[index]; k < from.starts()[index + 1]; k++) {
                row.add(isVelocity ? d * from.indices()[k] + i % d : velocities + from.indices()[k], from.values()[k]);
            }
        });
        interpolation = backend.matrix(basis, 2);
        restriction = backend.matrix(basis.transpose(), 2);
        int[] places = system.places();
        coarseBasis = RowBuilder.build(places.length, 2 * basis.columns(), (i, row) -> {
            for (int k = basis.starts()[places[i] / 2]; k < basis.starts()[places[i] / 2 + 1]; k++) {
                row.add(2 * basis.indices()[k] + places[i] % 2, basis.values()[k]);
            }
        });
        int[] coarseNodes = IntStream.range(0, coarseBasis.columns())
                .map(j -> j / 2 < velocities ? j / 2 / d : j / 2 - velocities + velocity.columns())
                .toArray();
        coarseAnalysis = new SparseLdl(system.blocks().projected(coarseBasis, coarseNodes));
        coarseLoad = backend.vector(coarseBasis.columns());
        coarseSolution = backend.vector(coarseBasis.columns());
        rest = backend.vector(space.size());
        correction = backend.vector(space.size());
        factors = backend.scope();
    }

    private Local local(Subdomains.Subdomain part) {
        int[] places = part.places();
        int[] unknowns = Arrays.stream(places).map(system::unknownAt).toArray();
        int[] targets = IntStream.range(0, places.length)
                .map(i -> part.owned().get(i) ? places[i] : -1)
                .toArray();
        return new Local(
                unknowns,
                Arrays.stream(places).map(k -> k ^ 1).toArray(),
                targets,
                new SparseLdl(system.blocks().restrictedTo(unknowns)));
    }

    /** Factorises both levels for a new matrix. The weights are those of the block preconditioner. */
    void update(Linearization at, double[] weights) {
        factors.close();
        factors = backend.scope();
        coarseSolver = (b, x) -> {};
        localSolver = coarseSolver;
        double[] flowScales = system.scales(weights);
        double[] scales =
                Arrays.stream(system.places()).mapToDouble(k -> flowScales[k]).toArray();
        Csr whole = system.matrix(at, flowScales, COMPRESSIBILITY);
        Patch[] patches = new Patch[locals.size() + 1];
        Parallel.ranges(
                patches.length,
                1,
                (k, end) -> patches[k] = k == 0 ? coarsePatch(whole, scales) : patch(locals.get(k - 1), whole, scales));
        coarseSolver = factors.replayed(factors.patchSolver(List.of(patches[0])), coarseLoad.size());
        localSolver = factors.replayed(factors.patchSolver(List.of(patches).subList(1, patches.length)), space.size());
    }

    private static Patch patch(Local local, Csr whole, double[] scales) {
        Factor factor = local.solver.factor(whole.principal(local.unknowns));
        Arrays.setAll(factor.scales(), i -> factor.scales()[i] * scales[local.unknowns[i]]);
        return new Patch(local.sources, local.targets, factor);
    }

    /** Pᵀ K P, through the scaled matrix and a scaled basis whose columns have length one. */
    private Patch coarsePatch(Csr whole, double[] scales) {
        Csr basis = coarseBasis.withValues(coarseBasis.values().clone());
        double[] lengths = new double[basis.columns()];
        for (int i = 0; i < basis.rows(); i++) {
            for (int k = basis.starts()[i]; k < basis.starts()[i + 1]; k++) {
                basis.values()[k] /= scales[i];
                lengths[basis.indices()[k]] += basis.values()[k] * basis.values()[k];
            }
        }
        Arrays.setAll(lengths, j -> Math.sqrt(lengths[j]));
        Arrays.setAll(basis.values(), k -> basis.values()[k] / lengths[basis.indices()[k]]);
        Csr coarse = basis.transpose().times(whole.times(basis));
        Factor factor = coarseAnalysis.factor(coarse);
        Arrays.setAll(factor.scales(), j -> factor.scales()[j] / lengths[j]);
        int[] all = IntStream.range(0, lengths.length).toArray();
        return new Patch(Arrays.stream(all).map(j -> j ^ 1).toArray(), all, factor);
    }

    @Override
    public void apply(Vector r, Vector x) {

        backend.multiply(restriction, 1, r, null, coarseLoad);
        coarseSolver.apply(coarseLoad, coarseSolution);
        backend.multiply(interpolation, 1, coarseSolution, null, x);
        matrix.apply(x, rest);
        backend.add(1, r, -1, rest, rest);
        localSolver.apply(rest, correction);
        backend.add(1, x, 1, correction, x);
    }
}

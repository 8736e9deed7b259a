package brinkopt.linalg.petsc;

import brinkopt.linalg.Halo;
import brinkopt.linalg.SharedSolver;
import brinkopt.linalg.Team;
import brinkopt.sparse.RowBuilder;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.IntByReference;
import com.sun.jna.ptr.PointerByReference;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The processes of PETSC_COMM_WORLD, seen through a scope. */
final class PetscTeam implements Team {
    /** With fewer vertices a process, a graph is simply cut in their order. Partitioners fail on empty parts. */
    private static final int FEWEST_VERTICES = 16;

    private final Petsc petsc;
    private final Reductions reductions;
    private final String partitioner;
    private final int rank;
    private final int size;
    private final Deque<Runnable> cleanups = new ArrayDeque<>();

    PetscTeam(Petsc petsc) {
        this.petsc = petsc;
        reductions = new Reductions(petsc);
        partitioner = Stream.of("ptscotch", "parmetis")
                .filter(petsc::has)
                .findFirst()
                .orElseThrow(() -> Petsc.missing("this build has neither PT-Scotch nor ParMETIS"));
        Pointer oneEach = petsc.create("VecCreateMPI", petsc.world, 1, Petsc.DECIDE);
        IntByReference first = new IntByReference();
        petsc.call("VecGetOwnershipRange", oneEach, first, null);
        rank = first.getValue();
        size = petsc.integer("VecGetSize", oneEach);
        petsc.destroy("Vec", oneEach);
    }

    /** A scope that is closed with this one at the latest. */
    PetscTeam(PetscTeam outer) {
        petsc = outer.petsc;
        reductions = outer.reductions;
        partitioner = outer.partitioner;
        rank = outer.rank;
        size = outer.size;
        outer.cleanups.push(this::close);
    }

    @Override
    public int rank() {
        return rank;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public void sum(double[] values) {
        sum(values, values.length);
    }

    void sum(double[] values, int count) {
        reductions.reduce(values, count, Petsc.ADD);
    }

    @Override
    public double largest(double value) {
        double[] one = {value};
        reductions.reduce(one, 1, Petsc.MAX);
        return one[0];
    }

    @Override
    public int[] partition(int vertices, IntFunction<int[]> neighbours) {
        if (size == 1 || vertices < FEWEST_VERTICES * size) {
            return IntStream.range(0, vertices)
                    .map(vertex -> (int) ((long) vertex * size / vertices))
                    .toArray();
        }
        int first = (int) ((long) vertices * rank / size);
        int count = (int) ((long) vertices * (rank + 1) / size) - first;
        Pointer graph = petsc.matrix(
                RowBuilder.build(
                        count,
                        vertices,
                        (k, row) -> Arrays.stream(neighbours.apply(first + k)).forEach(other -> row.add(other, 1))),
                1);
        Pointer partitioning = petsc.create("MatPartitioningCreate", petsc.world);
        petsc.call("MatPartitioningSetAdjacency", partitioning, graph);
        petsc.call("MatPartitioningSetType", partitioning, partitioner);
        petsc.call("MatPartitioningSetFromOptions", partitioning);
        Pointer result = petsc.create("MatPartitioningApply", partitioning);
        Pointer parts = petsc.create("ISGetIndices", result);
        double[] all = new double[vertices];
        IntStream.range(0, count).forEach(k -> all[first + k] = parts.getInt((long) Integer.BYTES * k));
        petsc.call("ISRestoreIndices", result, new PointerByReference(parts));
        petsc.destroy("IS", result);
        petsc.destroy("MatPartitioning", partitioning);
        petsc.destroy("Mat", graph);
        sum(all);
        return Arrays.stream(all).mapToInt(part -> (int) part).toArray();
    }

    @Override
    public Halo halo(int total, int[] ids, IntPredicate owned) {
        int[] own = IntStream.range(0, ids.length).filter(owned).toArray();
        double[] counts = new double[size];
        counts[rank] = own.length;
        sum(counts);
        double first = Arrays.stream(counts, 0, rank).sum();
        double[] numbers = new double[total];
        IntStream.range(0, own.length).forEach(k -> numbers[ids[own[k]]] = first + k);
        sum(numbers);
        return new GhostHalo(
                petsc, Arrays.stream(ids).map(id -> (int) numbers[id]).toArray(), own, cleanups::push);
    }

    @Override
    public SharedSolver multigrid(Halo halo, int rows) {
        return solver(PetscSolver.Kind.MULTIGRID, halo, rows);
    }

    @Override
    public SharedSolver factorization(Halo halo) {
        if (!petsc.has("mumps")) {
            throw Petsc.missing("this build lacks MUMPS");
        }
        return solver(PetscSolver.Kind.FACTORS, halo, 1);
    }

    private SharedSolver solver(PetscSolver.Kind kind, Halo halo, int rows) {
        PetscSolver solver = new PetscSolver(petsc, kind, (GhostHalo) halo, rows);
        cleanups.push(solver::destroy);
        return solver;
    }

    void close() {
        while (!cleanups.isEmpty()) {
            cleanups.pop().run();
        }
    }
}

package brinkopt.linalg.cpu;

import brinkopt.linalg.Patch;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Slice;
import java.util.List;

/** Solves patches side by side, each with arrays of its own. */
final class PatchSolver implements Preconditioner {
    private final List<Patch> patches;
    private final double[][] values;
    private final double[][] work;

    PatchSolver(List<Patch> patches) {
        this.patches = patches;
        values = patches.stream()
                .map(patch -> new double[patch.sources().length])
                .toArray(double[][]::new);
        work = patches.stream()
                .map(patch -> new double[patch.factor().largestFront()])
                .toArray(double[][]::new);
    }

    @Override
    public void apply(Vector b, Vector x) {
        Slice in = HostVector.of(b);
        Slice out = HostVector.of(x);
        Parallel.ranges(patches.size(), 1, (k, end) -> {
            Patch patch = patches.get(k);
            double[] local = values[k];
            for (int i = 0; i < local.length; i++) {
                local[i] = in.data()[in.offset() + patch.sources()[i]];
            }
            patch.factor().solveInPlace(local, work[k]);
            for (int i = 0; i < local.length; i++) {
                if (patch.targets()[i] >= 0) {
                    out.data()[out.offset() + patch.targets()[i]] = local[i];
                }
            }
        });
    }
}

package brinkopt.linalg.direct;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Tools;
import brinkopt.error.ConvergenceException;
import brinkopt.linalg.DirectSolver;
import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DirectSolverTest {
    /** S [H Bᵀ; B 0] S with an indefinite H whose diagonal is partly zero, shuffled, and S over so many decades. */
    private static Csr saddlePoint(Random random, int n, int m, double decades, boolean dependentRow) {
        List<Integer> order = new ArrayList<>(IntStream.range(0, n + m).boxed().toList());
        Collections.shuffle(order, random);
        List<Map<Integer, Double>> rows =
                Stream.<Map<Integer, Double>>generate(HashMap::new).limit(n + m).toList();
        for (int i = 0; i < n; i++) {
            add(rows, i, i, random.nextInt(3) == 0 ? 0 : random.nextGaussian());
            add(rows, i, (i + 1) % n, 1 + random.nextDouble());
            add(rows, i, (i + random.nextInt(20)) % n, random.nextGaussian());
        }
        for (int i = 0; i < m; i++) {
            int row = n + i;
            if (dependentRow && i == m - 1) {
                IntStream.range(n, row)
                        .forEach(k -> Map.copyOf(rows.get(k)).forEach((j, value) -> add(rows, row, j, 0.3 * value)));
            } else {
                add(rows, row, i * n / m, 2);
                random.ints(3, 0, 30)
                        .forEach(step -> add(rows, row, ((row - n) * n / m + step) % n, 0.5 * random.nextDouble()));
            }
        }
        double[] scales = random.doubles(n + m, -0.5, 0.5)
                .map(e -> Math.pow(10, decades * e))
                .toArray();
        int[] places = new int[n + m];
        IntStream.range(0, n + m).forEach(k -> places[order.get(k)] = k);
        return RowBuilder.build(
                n + m,
                n + m,
                (i, row) -> rows.get(order.get(i))
                        .forEach((j, value) -> row.add(places[j], value * (scales[i] * scales[places[j]]))));
    }

    private static void add(List<Map<Integer, Double>> rows, int i, int j, double value) {
        rows.get(i).merge(j, value, Double::sum);
        if (i != j) {
            rows.get(j).merge(i, value, Double::sum);
        }
    }

    /** The componentwise backward error of Oettli and Prager, which no scaling of rows or columns changes. */
    private static double backwardError(DirectSolver solver, Csr a, Random random) {
        double[] scales = new Equilibration().scales(a);
        double[] b = a.times(
                Arrays.stream(scales).map(s -> s * (1 + random.nextDouble())).toArray());
        solver.factorize(a);
        double[] x = solver.solve(b);
        double[] product = a.times(x);
        double[] size = a.withValues(Arrays.stream(a.values()).map(Math::abs).toArray())
                .times(Arrays.stream(x).map(Math::abs).toArray());
        return IntStream.range(0, b.length)
                .mapToDouble(i -> Math.abs(b[i] - product[i]) / (size[i] + Math.abs(b[i])))
                .max()
                .orElseThrow();
    }

    @Property(tries = 150, seed = "8")
    void saddlePointsAreSolvedToRounding(
            @ForAll @IntRange(min = 6, max = 1500) int n, @ForAll @IntRange(max = 24) int decades, @ForAll long seed) {
        Random random = new Random(seed);
        Csr a = saddlePoint(random, n, 1 + random.nextInt(n / 2), decades, false);
        assertEquals(0, Parallel.with(2, () -> backwardError(new SparseLdl(Blocks.of(a)), a, random)), 2e-14);
    }

    /** The same pattern, with values that are not symmetric. */
    private static Csr skewed(Csr a, Random random) {
        return a.withValues(Arrays.stream(a.values())
                .map(value -> value * (0.2 + random.nextDouble()))
                .toArray());
    }

    @Property(tries = 100, seed = "9")
    void soAreThoseThatAreNotSymmetric(
            @ForAll @IntRange(min = 6, max = 1500) int n, @ForAll @IntRange(max = 24) int decades, @ForAll long seed) {
        Random random = new Random(seed);
        Csr a = skewed(saddlePoint(random, n, 1 + random.nextInt(n / 2), decades, false), random);
        assertEquals(0, Parallel.with(2, () -> backwardError(new SparseLu(Blocks.of(a)), a, random)), 2e-14);
    }

    @Test
    void luIsStableWithoutRefinementAndReportsASingularMatrix() {
        int n = 331;
        Csr a = Csr.dense(n, n, Problems.random(new Random(1), n * n));
        double[] b = Problems.random(new Random(2), n);
        DirectSolver solver = new SparseLu(Blocks.of(a));
        solver.factorize(a);
        Problems.assertClose(b, a.times(solver.substitute(b)), 1e-10);
        assertThrows(ConvergenceException.class, () -> new SparseLu(Blocks.of(path(0))).factorize(path(0)));
    }

    @Test
    void denseFrontsOfSeveralPanelsAreStableWithoutRefinement() {
        int n = 331;
        double[] noise = Problems.random(new Random(1), n * n);
        Csr a = RowBuilder.build(
                n,
                n,
                (i, row) -> IntStream.range(0, n)
                        .forEach(j -> row.add(j, i == j ? 0 : noise[Math.max(i, j) * n + Math.min(i, j)])));
        double[] b = Problems.random(new Random(2), n);
        Problems.assertClose(
                b,
                a.times(Parallel.with(
                        2, () -> new SparseLdl(Blocks.of(a)).factor(a).solve(b))),
                1e-9);
    }

    @ParameterizedTest
    @EnumSource(names = {"DIRECT", "MUMPS"})
    void singularMatricesAreReported(Method method) {
        Tools.requireInstalled(method);
        for (int seed = 0; seed < 30; seed++) {
            Csr a = saddlePoint(new Random(seed), 20 + 30 * seed, 5 + 10 * seed, seed % 10, true);
            try (DirectSolver solver =
                    method == Method.DIRECT ? new SparseLdl(Blocks.of(a)) : new Mumps(Blocks.of(a), true)) {
                assertTrue(assertThrows(ConvergenceException.class, () -> solver.factorize(a))
                        .getMessage()
                        .contains("singular"));
            }
        }
    }

    /** The Laplacian of a path, which is singular without a shift. */
    private static Csr path(double shift) {
        int n = 50;
        return RowBuilder.build(n, n, (i, row) -> {
            row.add(i, shift + (i == 0 || i == n - 1 ? 1 : 2));
            IntStream.of(i - 1, i + 1).filter(j -> j >= 0 && j < n).forEach(j -> row.add(j, -1));
        });
    }

    @Test
    void roundingInTheFactorsHidesNoSingularMatrixAndCondemnsNoRegularOne() {
        Csr singular = path(0);
        double[] scales = new Equilibration().scales(singular);
        UnaryOperator<double[]> rounded = new SparseLdl(Blocks.of(singular)).factor(path(1e-12))::solve;
        assertThrows(ConvergenceException.class, () -> Safeguards.requireRegular(singular, scales, rounded));
        assertDoesNotThrow(() -> Safeguards.requireRegular(path(1e-13), scales, rounded));
    }

    @Test
    void mumpsRetriesWithMoreWorkspace() {
        Tools.requireInstalled(Method.MUMPS);
        Random random = new Random(3);
        Csr a = saddlePoint(random, 30_000, 14_000, 6, false);
        try (Mumps mumps = new Mumps(Blocks.of(a), true, 0)) {
            assertEquals(0, backwardError(mumps, a, random), 2e-14);
            assertTrue(mumps.workspacePercent() > 0);
        }
    }

    @Test
    void nestedDissectionFillsAGridLikeNLogN() {
        int k = 127;
        Csr grid = RowBuilder.build(
                k * k,
                k * k,
                (i, row) -> IntStream.of(0, -k, k, i % k == 0 ? 0 : -1, i % k == k - 1 ? 0 : 1)
                        .filter(step -> i + step >= 0 && i + step < k * k)
                        .forEach(step -> row.add(i + step, 1)));
        // George's 31/4 k² log₂ k, against k³ for a band.
        assertTrue(new SparseLdl(Blocks.of(grid)).entries() < 7.75 * k * k * 7);
    }
}

package brinkopt.model.discrete;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Lanczos;
import brinkopt.linalg.Team;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The scalar fields that are linear on each cell: their stiffness K, their mass M, and what follows from those alone.
 * About an axis K and M are those of the plane.
 */
final class VertexFields {
    /** Of the functions of the pressure. The prior holds the shorter ones. */
    private static final int WEAK_WAVES = 8;

    /** The pressure's range is counted in so many levels: enough where it changes ten times as slowly as elsewhere. */
    private static final int LEVELS = 100;

    /** So many of Lanczos's steps tell the long waves apart, on meshes of up to a hundred cells a side. */
    private static final int SPECTRUM = 150;

    final Csr stiffness;

    /** Lumped. */
    final double[] mass;

    final Csr toCells;
    final Csr toMoments;

    private final FlowSpace space;
    private final Halo halo;

    VertexFields(Stokes stokes) {
        space = stokes.space;
        halo = space.halos().vertices();
        Mesh mesh = space.mesh();
        int size = mesh.dimension() + 1;
        stiffness = stokes.matrices.pressurePattern().newMatrix();
        Simplex simplex = new Simplex(mesh);
        double[] local = new double[size * size];
        double[] volumes = new double[mesh.cellCount()];
        for (int cell = 0; cell < volumes.length; cell++) {
            volumes[cell] = simplex.moveTo(cell).volume();
            Arrays.setAll(local, k -> simplex.metric(k / size, k % size));
            stokes.matrices.pressurePattern().add(cell, volumes[cell], local, stiffness.values());
        }
        toCells = RowBuilder.build(
                volumes.length,
                mesh.vertexCount(),
                (cell, row) -> IntStream.range(0, size).forEach(k -> row.add(mesh.vertex(cell, k), 1.0 / size)));
        Csr back = toCells.transpose();
        mass = back.times(volumes);
        toMoments = back.times(Csr.diagonal(space.volumes()));
    }

    /** The mean of a function on the cells around each vertex. */
    double[] atVertices(IntToDoubleFunction byCell) {
        double[] sums = toMoments.times(
                IntStream.range(0, space.mesh().cellCount()).mapToDouble(byCell).toArray());
        double[] volumes = toMoments.times(
                DoubleStream.generate(() -> 1).limit(space.mesh().cellCount()).toArray());
        Arrays.setAll(sums, vertex -> sums[vertex] / volumes[vertex]);
        return sums;
    }

    /**
     * A Darcy flow stays the same if u is multiplied by any function of its pressure. These are the smoothest in space:
     * waves in the share of the domain that has a lower pressure.
     */
    List<double[]> ofPressure(double[] flow) {
        Team team = space.halos().team();
        double[] p = IntStream.range(0, mass.length)
                .mapToDouble(vertex -> flow[space.pressureIndex(vertex, FlowSpace.STATE)])
                .toArray();
        double least = -team.largest(-Arrays.stream(p).min().orElseThrow());
        double range = team.largest(Arrays.stream(p).max().orElseThrow()) - least;
        if (!(range > 0)) {
            return List.of();
        }
        double[] places = Arrays.stream(p)
                .map(value -> Math.min(Math.nextDown((double) LEVELS), LEVELS * (value - least) / range))
                .toArray();
        double[] below = new double[LEVELS + 1];
        IntStream.range(0, p.length).filter(halo::owns).forEach(i -> below[(int) places[i] + 1] += mass[i]);
        team.sum(below);
        Arrays.parallelPrefix(below, Double::sum);
        double[] shares = Arrays.stream(places)
                .map(place ->
                        ((1 - place % 1) * below[(int) place] + place % 1 * below[(int) place + 1]) / below[LEVELS])
                .toArray();
        return IntStream.range(0, WEAK_WAVES)
                .mapToObj(wave -> Arrays.stream(shares)
                        .map(share -> Math.cos(wave * Math.PI * share))
                        .toArray())
                .toList();
    }

    double[] noise(RandomGenerator random) {
        double[] whole = DoubleStream.generate(() -> random.nextBoolean() ? 1 : -1)
                .limit(space.whole().mesh().vertexCount())
                .toArray();
        double[] signs = space.subdomain() == null ? whole : space.subdomain().verticesOf(whole);
        Arrays.setAll(signs, vertex -> halo.owns(vertex) ? signs[vertex] * Math.sqrt(mass[vertex]) : 0);
        return signs;
    }

    /** ∫ s² for a field, with each wave weighted by a function of its wave number. */
    ToDoubleFunction<DoubleUnaryOperator> power(double[] field, VectorPool.Lease memory) {
        double[] roots = Arrays.stream(mass).map(Math::sqrt).toArray();
        Function<IntToDoubleFunction, double[]> owned = value -> IntStream.range(0, roots.length)
                .mapToDouble(i -> halo.owns(i) ? value.applyAsDouble(i) : 0)
                .toArray();
        double[] start = owned.apply(i -> roots[i] * field[i]);
        double square = space.halos().team().sum(Kernels.PLAIN.dot(start, 0, start, 0, start.length));
        if (!(square > 0)) {
            return weight -> 0;
        }
        Vector shared = memory.vector(roots.length);
        Lanczos lanczos = new Lanczos(
                space.halos().team(),
                x -> {
                    shared.upload(owned.apply(i -> x[i] / roots[i]));
                    halo.update(shared);
                    double[] bent = stiffness.times(shared.read());
                    return owned.apply(i -> bent[i] / roots[i]);
                },
                start);
        int steps = Math.min(SPECTRUM, space.whole().mesh().vertexCount());
        while (lanczos.step() && steps > 1) {
            steps--;
        }
        List<Lanczos.Ritz> waves = lanczos.pairs();
        return weight -> square
                * waves.stream()
                        .mapToDouble(wave -> wave.share() * weight.applyAsDouble(Math.sqrt(Math.max(0, wave.value()))))
                        .sum();
    }

    /** sᵀ M s, with or without the mean level of s, then sᵀ K s and sᵀ K M⁻¹ K s. */
    double[] moments(double[] s, boolean withoutLevel) {
        double[] bent = stiffness.times(s);
        double[] sums = new double[4];
        for (int i = 0; i < s.length; i++) {
            double m = mass[i];
            Kernels.PLAIN.axpy(
                    halo.owns(i) ? 1 : 0,
                    new double[] {m * s[i] * s[i], s[i] * bent[i], bent[i] * bent[i] / m, m * s[i]},
                    0,
                    sums,
                    0,
                    sums.length);
        }
        space.halos().team().sum(sums);
        sums[0] -= withoutLevel ? sums[3] * sums[3] / space.whole().mesh().measure() : 0;
        return sums;
    }
}

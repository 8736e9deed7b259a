package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.fem.Quadrature;
import brinkopt.formula.Field;
import brinkopt.formula.PointField;
import brinkopt.io.InputFiles;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.model.Rows;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A file of measured velocities as a field, which is NaN where nothing was measured.
 *
 * @param layout how the rows lie, in words
 * @param extent the box around them, in the mesh's coordinates
 * @param usable the rows themselves, made on demand
 * @param spansVolume false for rows along lines, or on planes in 3D, between which nothing can be interpolated
 */
public record Measurements(
        Field field, int rows, int used, String layout, Box extent, Supplier<Rows> usable, boolean spansVolume) {
    public static final long MAX_BYTES = 1_000_000_000L;

    /** Walls explain some rows without flow. A larger share than this is worth a note. */
    private static final double MANY_ZEROS = 0.1;

    /** Data whose extent along an axis is below this share of the longest have none there, but for rounding. */
    private static final double FLAT = 1e-9;

    /** The notes say what was assumed. */
    public static Measurements read(Path file, DataOptions options, Consumer<String> notes) {
        byte[] bytes = InputFiles.bytes(file, MAX_BYTES);
        try {
            return parse(bytes, options, note -> notes.accept(file + ": " + note));
        } catch (InputException e) {
            throw e.at(file);
        }
    }

    /**
     * 3 if the file has positions in space whose z varies, else 2. The options of a dimension may be refused with an
     * InputException, which rules that dimension out.
     */
    public static int dimension(Path file, IntFunction<DataOptions> optionsFor) {
        DataOptions plane;
        try {
            plane = optionsFor.apply(2);
        } catch (InputException e) {
            return 3;
        }
        byte[] bytes = InputFiles.bytes(file, MAX_BYTES);
        try {
            Box box = Box.around(3, samples(bytes, optionsFor.apply(3), note -> {}).positions());
            return box.side(2) > VtuReader.FLAT * box.longestSide() ? 3 : 2;
        } catch (InputException e) {
            return plane.dimension();
        }
    }

    private static Samples samples(byte[] bytes, DataOptions options, Consumer<String> notes) {
        String start = InputFiles.decode(Arrays.copyOf(bytes, Math.min(bytes.length, 2000)));
        if (start.startsWith("PK\3\4") || (bytes.length > 1 && bytes[0] == (byte) 0xD0 && bytes[1] == (byte) 0xCF)) {
            throw new InputException("is a workbook or an archive, not text; save the sheet as CSV");
        }
        return start.contains("<VTKFile")
                ? VtuReader.read(bytes, options, notes)
                : TableReader.read(InputFiles.decode(bytes), options, notes);
    }

    static Measurements parse(byte[] bytes, DataOptions options, Consumer<String> notes) {
        Samples samples = samples(bytes, options, notes);
        int d = samples.dimension();
        options.frame().apply(samples.positions(), samples.velocities());
        samples.dropUnless(i -> !Boolean.TRUE.equals(options.zeroIsMissing())
                || Kernels.PLAIN.largest(samples.velocities(), i * d, d) > 0);
        int used = (int)
                IntStream.range(0, samples.count()).filter(samples::isUsable).count();
        if (used <= d) {
            throw new InputException("only " + used + " of its " + samples.count() + " rows are usable, and at least "
                    + (d + 1) + " are needed");
        }
        long zeros = IntStream.range(0, samples.count())
                .filter(i -> Kernels.PLAIN.largest(samples.velocities(), i * d, d) == 0)
                .count();
        if (options.zeroIsMissing() == null && zeros > MANY_ZEROS * used && samples.cells().length == 0) {
            notes.accept(zeros + " rows have a velocity of exactly zero, and are taken as still fluid; if they are"
                    + " masked, set target.zero_is_missing = true");
        }
        Box extent = Box.around(d, samples.positions());
        for (int axis = 0; axis < d; axis++) {
            if (!(extent.side(axis) > FLAT * extent.longestSide() && extent.side(axis) < 1e150)) {
                throw new InputException("its positions, from " + extent.describe() + ", span no "
                        + (d == 2 ? "area" : "volume") + "; check target.columns");
            }
        }
        Interpolant interpolant = samples.cells().length > 0
                ? new CellInterpolant(samples)
                : GridInterpolant.of(samples, extent)
                        .filter(grid -> options.maxDistance() == 0)
                        .orElseGet(() -> new ScatteredInterpolant(samples, extent, options.maxDistance()));
        return new Measurements(
                new PointField("target.file", d, true, interpolant),
                samples.count(),
                used,
                interpolant.layout(),
                extent,
                () -> samples.usable(extent),
                true);
    }

    /** The share of a mesh's measure on which there are data. */
    public double coverage(Mesh mesh) {
        Quadrature rule = Quadrature.of(mesh.dimension(), mesh.cellCount() < 5000 ? 11 : 3);
        double[] covered = new double[mesh.cellCount()];
        Parallel.ranges(covered.length, 256, () -> {
            Simplex simplex = new Simplex(mesh);
            Field.Sampler sampler = field.sampler(rule.size());
            double[][] points = new double[mesh.dimension()][rule.size()];
            double[][] values = new double[mesh.dimension()][rule.size()];
            return (from, to) -> {
                for (int cell = from; cell < to; cell++) {
                    rule.map(simplex.moveTo(cell), points);
                    sampler.sample(points, rule.size(), values);
                    Arrays.setAll(values[0], q -> Double.isNaN(values[0][q]) ? 0 : 1);
                    covered[cell] = simplex.volume() * rule.mean(values[0]);
                }
            };
        });
        return Arrays.stream(covered).sum() / mesh.measure();
    }
}

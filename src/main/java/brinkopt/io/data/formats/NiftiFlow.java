package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import brinkopt.mesh.Turns;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The velocities in NIfTI images: one image for each component, or one that has them all. */
final class NiftiFlow {
    /** The values that scanners give to half a turn of the phase. */
    private static final double[] HALF_TURNS = {4096, 2048, Math.PI};

    /** Noise fills the range of a phase to within this share. */
    private static final double FILLED = 0.02;

    /** An index that is off an axis by less than this angle lies along it. */
    private static final double ALIGNED = 1e-4;

    /** A component's volumes, from the first on, and the map from their values to velocities. */
    private record Component(NiftiImage image, int first, DoubleUnaryOperator velocity) {}

    private final NiftiImage grid;
    private final DataOptions options;
    private final Notes notes;
    private final int d;

    /** The indices that span the problem's space, and the matrix from those and from one to a position. */
    private final int[] indices;

    private final double[][] affine;

    private NiftiFlow(NiftiImage grid, DataOptions options, Notes notes) {
        this.grid = grid;
        this.options = options;
        this.notes = notes.about(grid.file());
        d = options.dimension();
        indices = IntStream.range(0, 3)
                .filter(index -> d == 3 || grid.sizes()[index] > 1)
                .toArray();
        if (indices.length != d) {
            throw new InputException(grid.file() + ": is no single slice, and the mesh is 2D");
        }
        affine = d == 3 ? grid.affine() : inSlice();
    }

    static List<Recording> read(List<NiftiImage> images, DataOptions options, Notes notes) {
        NiftiImage first = images.get(0);
        int count = options.components().size();
        if (images.stream().allMatch(image -> image.sizes()[4] == 1) && images.size() == count) {
            for (NiftiImage image : images) {
                if (!image.hasGridOf(first) || image.sizes()[3] != first.sizes()[3]) {
                    throw new InputException(image.file() + ": has another grid or other frames than " + first.file());
                }
            }
            return List.of(new NiftiFlow(first, options, notes).recording(images, c -> 0, first.sizes()[3]));
        }
        return images.stream()
                .map(image -> new NiftiFlow(image, options, notes).ofVectors(images.size()))
                .toList();
    }

    private Recording ofVectors(int files) {
        int count = options.components().size();
        boolean inTime = files == 1
                && grid.sizes()[4] == 1
                && grid.sizes()[3] == count
                && count == d
                && (d == 2 || grid.sizes()[2] > 1);
        int held = inTime ? count : grid.sizes()[4];
        if (held == 1 || (held < d && held != count)) {
            throw new InputException(grid.file() + ": " + files + " image" + (files > 1 ? "s" : "") + " with "
                    + (held == 1 ? "one value" : held + " values") + " a voxel cannot give " + count
                    + " components; list an image for each in target.file, or name those that were"
                    + " measured in target.components");
        }
        if (inTime) {
            notes.accept("its " + count + " volumes are taken as the velocity's components, not as frames");
        }
        int frames = inTime ? 1 : grid.sizes()[3];
        return recording(
                Collections.nCopies(count, grid),
                k -> frames * (held == count ? k : options.components().get(k)),
                frames);
    }

    /** A slice that lies in no plane z = constant gets coordinates along its own indices. */
    private double[][] inSlice() {
        boolean level = Arrays.stream(indices)
                .mapToObj(grid::step)
                .allMatch(step -> Math.abs(step[2]) <= ALIGNED * length(step));
        if (level) {
            return Arrays.copyOf(grid.affine(), 2);
        }
        notes.accept(
                "the slice lies in no plane z = constant, so x and y run along its own axes, from its first voxel");
        double[][] own = new double[2][4];
        IntStream.range(0, 2).forEach(axis -> own[axis][indices[axis]] = length(grid.step(indices[axis])));
        return own;
    }

    private static double length(double[] vector) {
        return Math.sqrt(Turns.along(vector, vector, 0));
    }

    private double[][] axes() {
        return Arrays.stream(indices)
                .mapToObj(index -> {
                    double[] step =
                            Arrays.stream(affine).mapToDouble(row -> row[index]).toArray();
                    if (!(length(step) > 0)) {
                        throw new InputException(grid.file() + ": its affine gives the voxels no size");
                    }
                    return Arrays.stream(step).map(x -> x / length(step)).toArray();
                })
                .toArray(double[][]::new);
    }

    private Recording recording(List<NiftiImage> images, IntUnaryOperator firstVolume, int frames) {
        List<Component> components = IntStream.range(0, images.size())
                .mapToObj(k -> new Component(
                        images.get(k),
                        firstVolume.applyAsInt(k),
                        velocity(images.get(k), options.components().get(k))))
                .toList();
        return new Recording(
                        frames,
                        frame -> samples(components, frame),
                        Recording.Kind.CYCLE,
                        axes(),
                        new ImagePlacement(
                                Arrays.copyOf(grid.sizes(), 3), grid.affine(), affine, options.frame(), axes()))
                .in(grid.file());
    }

    /** Values that fill the range of a raw phase are one, unless that range is the venc's own. */
    private DoubleUnaryOperator velocity(NiftiImage image, int component) {
        DoubleSummaryStatistics range = new DoubleSummaryStatistics();
        IntStream.range(0, image.volumes())
                .forEach(volume ->
                        image.read(volume, (voxel, value) -> range.accept(Double.isFinite(value) ? value : 0)));
        double venc = options.venc().length == 0 ? Double.NaN : options.venc()[component];
        for (double half : HALF_TURNS) {
            for (double middle : new double[] {0, half}) {
                boolean filled = Math.abs(range.getMin() - middle + half) < FILLED * half
                        && Math.abs(range.getMax() - middle - half) < FILLED * half;
                String found = "its values, from " + Text.number(range.getMin()) + " to " + Text.number(range.getMax());
                if (filled && Double.isNaN(venc)) {
                    notes.about(image.file())
                            .accept(found + ", look like a raw phase; give target.venc to make velocities of them");
                } else if (filled && (middle > 0 || Math.abs(venc - half) > FILLED * half)) {
                    notes.about(image.file()).inform(found + ", are a raw phase, whose half turn is target.venc");
                    return value -> (value - middle) / half * venc;
                }
            }
        }
        return value -> value;
    }

    private Samples samples(List<Component> components, int frame) {
        int[] sizes = grid.sizes();
        Columns columns = new Columns(options, Flags.NONE, grid.voxels());
        for (int k = 0, voxel = 0; k < sizes[2]; k++) {
            for (int j = 0; j < sizes[1]; j++) {
                for (int i = 0; i < sizes[0]; i++, voxel++) {
                    for (int axis = 0; axis < d; axis++) {
                        columns.put(
                                axis,
                                voxel,
                                affine[axis][0] * i + affine[axis][1] * j + affine[axis][2] * k + affine[axis][3]);
                    }
                }
            }
        }
        for (int k = 0; k < components.size(); k++) {
            Component each = components.get(k);
            int column = d + k;
            each.image.read(
                    each.first + frame,
                    (voxel, value) -> columns.put(column, voxel, each.velocity.applyAsDouble(value)));
        }
        return columns.samples(Samples::numbered, notes);
    }
}

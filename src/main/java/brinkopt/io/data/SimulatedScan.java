package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.fem.Region;
import brinkopt.io.NiftiWriter;
import brinkopt.mesh.Box;
import brinkopt.mesh.Grid;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Turns;
import brinkopt.model.discrete.Observation;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Text;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;

/**
 * Writes a flow in space as phase-contrast MRI would see it: an image of the magnitude, and one for each component. The
 * mesh is the fluid, in still tissue. The images reach beyond it, except where it has an open end on its box.
 *
 * @param voxels along the mesh's longest side
 * @param venc the speed of half a turn of the phase, or zero for a little more than the largest component
 * @param noise the deviation of the signal's real and imaginary parts, as a share of the fluid's signal
 */
public record SimulatedScan(int voxels, double venc, double noise, long seed) {
    public static final List<String> FILES = List.of("vi.nii.gz", "vj.nii.gz", "vk.nii.gz", "magnitude.nii.gz");

    /** The signal of tissue beside that of blood with a contrast agent. */
    private static final double TISSUE = 0.35;

    private static final int MARGIN = 4;
    private static final double HEADROOM = 1.2;

    /** A voxel is sampled as so many smaller ones, which give its share of fluid to a few percent. */
    private static final int PARTS = 8;

    private static final int MAX_VOXELS = 2_000_000;

    /** Its voxels are nearly cubes. */
    public Grid grid(Problem problem) {
        Mesh mesh = problem.mesh();
        if (mesh.dimension() != 3) {
            throw new InputException("--scan: a scan is of a flow in space, and this mesh is 2D");
        }
        Box box = Box.around(mesh);
        BitSet open = new BitSet();
        problem.flow().boundary().stream()
                .filter(condition -> !condition.isWall())
                .forEach(condition -> open.or(condition.labels()));
        double[] origin = new double[3];
        double[] spacing = new double[3];
        int[] sizes = new int[3];
        for (int k = 0; k < 3; k++) {
            int axis = k;
            int inner = (int) Math.max(1, Math.round(voxels * box.side(axis) / box.longestSide()));
            spacing[axis] = box.side(axis) / inner;
            int[] margins = DoubleStream.of(box.lower()[axis], box.upper()[axis])
                    .mapToInt(side -> Arrays.stream(mesh.boundaryFacets())
                                    .anyMatch(facet -> open.get(mesh.facetLabels()[facet])
                                            && Arrays.stream(mesh.facetVertices(facet))
                                                    .allMatch(vertex -> Math.abs(mesh.coordinate(vertex, axis) - side)
                                                            < Math.ulp(1f) * box.side(axis)))
                            ? 0
                            : MARGIN)
                    .toArray();
            origin[axis] = box.lower()[axis] + (0.5 - margins[0]) * spacing[axis];
            sizes[axis] = inner + margins[0] + margins[1];
        }
        if (Arrays.stream(sizes).asDoubleStream().reduce(1, (a, b) -> a * b) > MAX_VOXELS) {
            throw new InputException("--points: the scan would have more than the limit of " + MAX_VOXELS + " voxels");
        }
        return new Grid(Turns.identity(3), origin, spacing, sizes);
    }

    /** The function gives the place of a file. Returns the venc. */
    public double write(Function<String, Path> files, Problem problem, Solution solution) {
        Grid grid = grid(problem);
        double[] positions = new double[3 * PARTS * grid.count()];
        Arrays.setAll(
                positions,
                k -> grid.origin()[k % 3]
                        + grid.spacing()[k % 3]
                                * (grid.index(k / 3 / PARTS, k % 3) + (((k / 3) >> (k % 3)) & 1) / 2.0 - 0.25));
        Problem.Flow walled =
                new Problem.Flow(1, 0, problem.flow().force(), List.of(), false, Double.POSITIVE_INFINITY);
        Observation parts = new Observation(
                Problem.simulation(problem.mesh(), walled, problem.control().prior()),
                solution.space(),
                positions,
                Arrays.stream(grid.spacing()).map(side -> side / 2).toArray());
        double[] means = parts.velocities(Region.EVERYWHERE, solution.flow());
        double[] shares = parts.velocities(
                Region.EVERYWHERE,
                DoubleStream.generate(() -> 1).limit(solution.flow().length).toArray());
        double limit = venc > 0
                ? venc
                : Double.parseDouble(Text.number(
                        HEADROOM
                                * Arrays.stream(means)
                                        .filter(Double::isFinite)
                                        .map(Math::abs)
                                        .max()
                                        .orElse(1),
                        2));
        Random random = new Random(seed);
        // The reference has no phase, and each other scan encodes one component.
        IntFunction<Complex[]> scan = c -> IntStream.range(0, grid.count())
                .mapToObj(voxel -> {
                    Complex sum = new Complex(noise * random.nextGaussian(), noise * random.nextGaussian());
                    for (int at = 3 * PARTS * voxel; at < 3 * PARTS * (voxel + 1); at += 3) {
                        double share = shares[at] > 0 ? shares[at] : 0;
                        sum = sum.add(ComplexUtils.polar2Complex(
                                        share / PARTS,
                                        c < 0 || share == 0 ? 0 : Math.PI * means[at + c] / share / limit))
                                .add(TISSUE * (1 - share) / PARTS);
                    }
                    return sum;
                })
                .toArray(Complex[]::new);
        double[][] affine = new double[3][4];
        IntStream.range(0, 3).forEach(axis -> {
            affine[axis][axis] = grid.spacing()[axis];
            affine[axis][3] = grid.origin()[axis];
        });
        Complex[] reference = scan.apply(-1);
        NiftiWriter.write(files.apply(FILES.get(3)), grid.sizes(), 1, affine, voxel -> reference[voxel].abs());
        for (int c = 0; c < 3; c++) {
            Complex[] encoded = scan.apply(c);
            NiftiWriter.write(
                    files.apply(FILES.get(c)),
                    grid.sizes(),
                    1,
                    affine,
                    voxel -> limit
                            / Math.PI
                            * encoded[voxel]
                                    .multiply(reference[voxel].conjugate())
                                    .getArgument());
        }
        return limit;
    }
}

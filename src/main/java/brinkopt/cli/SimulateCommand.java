package brinkopt.cli;

import brinkopt.adapt.Step;
import brinkopt.error.InputException;
import brinkopt.io.OutputFolder;
import brinkopt.io.data.SimulatedScan;
import brinkopt.io.data.SimulatedTable;
import brinkopt.io.problem.ProblemFile;
import brinkopt.mesh.Mesh;
import brinkopt.runtime.Text;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** brinkopt simulate. */
@Command(
        name = "simulate",
        description = "Solves the flow for a given control, and writes it as a table that target.file can read.",
        footer = {
            "",
            "Example:",
            "  brinkopt simulate configs/recover.toml --control '1e4*(hypot(x-1.8, y-0.4) < 0.15)' --noise 0.05"
        })
final class SimulateCommand extends LoopCommand {
    @Option(
            names = "--control",
            required = true,
            paramLabel = "FORMULA",
            description = "The inverse permeability: a formula, or a file such as a solution.vtu.")
    private String control = "";

    @Option(names = "--experiment", paramLabel = "NAME", description = "Which flow of a file that has several.")
    private @Nullable String experiment;

    @Option(
            names = "--points",
            paramLabel = "N",
            description = "Rows along the longest side. Default: 101 in 2D, 31 in 3D.")
    private @Nullable Integer points;

    @Option(names = "--voxels", description = "Writes the mean over a box for each row, as MRI and PIV measure it.")
    private boolean voxels;

    @Option(
            names = "--noise",
            paramLabel = "SHARE",
            description = "Gaussian noise, relative to the root-mean-square speed.")
    private double noise;

    @Option(names = "--gaps", paramLabel = "SHARE", description = "The share of rows that are lost.")
    private double gaps;

    @Option(names = "--seed", paramLabel = "N", description = "For the noise and the gaps. Default: 1.")
    private long seed = 1;

    @Option(
            names = "--scan",
            description =
                    "Writes an MRI scan of a 3D flow as NIfTI images. --noise is then a share of the fluid's signal.")
    private boolean scan;

    @Option(
            names = "--venc",
            paramLabel = "SPEED",
            description = "At which the scan's phase wraps. Default: 1.2 times the peak.")
    private double venc;

    @Override
    int execute() {
        if (!(noise >= 0 && noise <= 1e6 && gaps >= 0 && gaps < 1) || (points != null && points < 2)) {
            throw new InputException(
                    "--noise must not be negative, --gaps must be from 0 to below 1, and --points at least 2");
        }
        if (scan ? gaps > 0 || voxels || !(venc >= 0 && Double.isFinite(venc)) : venc != 0) {
            throw new InputException(
                    "--venc is a positive speed and goes with --scan, which takes neither --gaps nor --voxels");
        }
        ProblemFile problem = ProblemFile.readForSimulation(file, overrides, control, experiment, this::note);
        if (follows()) {
            return follow(problem);
        }
        Mesh mesh = problem.study().problem().mesh();
        if (scan) {
            return scan(problem);
        }
        SimulatedTable table = new SimulatedTable(
                points != null ? points : mesh.dimension() == 2 ? 101 : 31, voxels, noise, gaps, seed);
        String grid = Arrays.stream(table.lines(mesh)).mapToObj(String::valueOf).collect(Collectors.joining(" x "));
        try (OutputFolder folder = openFolder(problem, "-simulation", false)) {
            Step last = runLoop(problem, folder, false);
            int rows =
                    table.write(folder.file(OutputFolder.TABLE), problem.study().problem(), last.solution());
            out().println("Wrote " + rows + " velocities on a grid of " + grid + " to "
                    + folder.file(OutputFolder.TABLE));
        }
        return 0;
    }

    private int scan(ProblemFile problem) {
        SimulatedScan scanner = new SimulatedScan(points != null ? points : 31, venc, noise, seed);
        int count = scanner.grid(problem.study().problem()).count();
        try (OutputFolder folder = openFolder(problem, "-simulation", false)) {
            if (!folder.holdsThisProblem()
                    && !overwrite
                    && SimulatedScan.FILES.stream().map(folder.path()::resolve).anyMatch(Files::exists)) {
                throw new InputException(
                        folder.path() + " holds another scan; choose another --out, or add --overwrite");
            }
            double limit = scanner.write(
                    folder::file,
                    problem.study().problem(),
                    runLoop(problem, folder, false).solution());
            out().println("Wrote a scan of " + count + " voxels, with the venc " + Text.number(limit) + ", to "
                    + String.join(", ", SimulatedScan.FILES) + " in " + folder.path());
        }
        return 0;
    }
}

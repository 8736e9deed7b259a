package brinkopt.cli;

import static java.util.Objects.requireNonNull;

import brinkopt.error.InputException;
import brinkopt.io.OutputFiles;
import brinkopt.io.gmsh.GmshReader;
import brinkopt.io.problem.DataTemplate;
import brinkopt.io.problem.Template;
import brinkopt.mesh.Shape;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** brinkopt init. */
@Command(
        name = "init",
        description = "Writes a commented problem file to start from.",
        footer = {
            "",
            "Examples:",
            "  brinkopt init flow.toml --data piv.csv",
            "  brinkopt init mine.toml --mesh configs/channel.msh"
        })
final class InitCommand extends BaseCommand {
    @Parameters(index = "0", paramLabel = "FILE", description = "The problem file to write. It must not exist.")
    private Path file = Path.of("");

    @Option(names = "--mesh", paramLabel = "MESH", description = "A Gmsh mesh. Default: the built-in square.")
    private @Nullable Path mesh;

    @Option(
            names = "--data",
            paramLabel = "TABLE",
            description = "Measured velocities. The problem then finds the bodies in them, and needs no mesh.")
    private @Nullable Path data;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "With --data, a key to write, such as flow.viscosity=1e-3 or target.columns=[1,2,4,5].")
    private List<String> overrides = new ArrayList<>();

    @Override
    int execute() {
        if (Files.exists(file)) {
            throw new InputException(file + " exists already; choose another name");
        }
        Path folder = requireNonNull(file.toAbsolutePath().normalize().getParent());
        if (data == null && !overrides.isEmpty()) {
            throw new InputException("--set goes with --data");
        }
        String meshFile = mesh == null ? null : seenFrom(folder, mesh);
        OutputFiles.createFolder(folder);
        String text = data != null
                ? new DataTemplate(file, seenFrom(folder, data), meshFile, overrides).text(this::note)
                : mesh == null || meshFile == null
                        ? Template.of(Shape.SQUARE.mesh(1), "shape = \"square\"\ncells = 8")
                        : Template.of(GmshReader.read(mesh, this::note), "file = " + Template.string(meshFile));
        OutputFiles.write(file, text);
        out().println("Wrote " + file
                + (data == null
                        ? ". Edit it, then try brinkopt check and brinkopt solve on it."
                        : ". Read what it assumes, above all of the viscosity, then run brinkopt solve on it."));
        return 0;
    }

    /** Relative if the file lies in or below the folder, so that the two can move together. */
    private static String seenFrom(Path folder, Path given) {
        Path target = given.toAbsolutePath().normalize();
        return (target.startsWith(folder) ? folder.relativize(target) : target)
                .toString()
                .replace(File.separatorChar, '/');
    }
}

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
            "  brinkopt init mine.toml --mesh configs/channel.msh",
            "  brinkopt init bend.toml --design"
        })
final class InitCommand extends BaseCommand {
    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "FILE",
            description = "The problem file to write. It must not exist.")
    private @Nullable Path named;

    @Option(names = "--mesh", paramLabel = "MESH", description = "A Gmsh mesh. Default: the built-in square.")
    private @Nullable Path mesh;

    @Option(
            names = "--data",
            paramLabel = "TABLE",
            arity = "1..*",
            description = "Measured velocities. The problem then finds the bodies in them, and needs no mesh. Several"
                    + " files are frames, or images of the components.")
    private List<Path> data = new ArrayList<>();

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "With --data, a key to write, such as flow.viscosity=1e-3 or target.columns=[1,2,4,5].")
    private List<String> overrides = new ArrayList<>();

    @Option(names = "--design", description = "Writes a problem that designs the channel of least loss.")
    private boolean design;

    @Override
    int execute() {
        if (named == null && data.size() < 2) {
            throw new InputException("Missing required parameter: 'FILE', the problem file to write");
        }
        // In "init --data piv.csv flow.toml" the list of data has taken the file.
        Path file = named != null ? named : data.remove(data.size() - 1);
        if (Files.exists(file)) {
            throw new InputException(file + " exists already; choose another name");
        }
        Path folder = requireNonNull(file.toAbsolutePath().normalize().getParent());
        if (data.isEmpty() && !overrides.isEmpty()) {
            throw new InputException("--set goes with --data");
        }
        if (design && !data.isEmpty()) {
            throw new InputException("--design matches no flow, so it does not go with --data");
        }
        String meshFile = mesh == null ? null : seenFrom(folder, mesh);
        OutputFiles.createFolder(folder);
        String text = !data.isEmpty()
                ? new DataTemplate(
                                file,
                                data.stream()
                                        .map(each -> seenFrom(folder, each))
                                        .toList(),
                                meshFile,
                                overrides)
                        .text(this::note)
                : mesh == null || meshFile == null
                        ? Template.of(Shape.SQUARE.mesh(1), "shape = \"square\"\ncells = " + (design ? 48 : 8), design)
                        : Template.of(GmshReader.read(mesh, this::note), "file = " + Template.string(meshFile), design);
        OutputFiles.write(file, text);
        out().println("Wrote " + file
                + (data.isEmpty()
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

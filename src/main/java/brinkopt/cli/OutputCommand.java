package brinkopt.cli;

import brinkopt.error.InputException;
import brinkopt.io.OutputFolder;
import brinkopt.io.problem.ProblemFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that reads a problem file and fills a folder. */
abstract class OutputCommand extends ProblemCommand {
    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "The output folder. Default: one in out/ named after FILE.")
    private @Nullable Path folder;

    @Option(names = "--overwrite", description = "Replaces the results of another problem in that folder.")
    boolean overwrite;

    /** The suffix keeps the default folders of different commands apart. */
    final OutputFolder openFolder(ProblemFile problem, String suffix, boolean resuming) {
        Path path = folder != null ? folder : defaultFolder(problem, problem.name() + suffix, resuming);
        Optional<String> conflict = OutputFolder.conflict(path, problem.identity());
        // A checkpoint says itself which problem it is of.
        boolean hasCheckpoint = resuming && Files.exists(path.resolve(OutputFolder.CHECKPOINT));
        if (conflict.isPresent() && !overwrite && !hasCheckpoint) {
            throw new InputException(path + " holds " + conflict.get() + "; choose another --out, or add --overwrite");
        }
        if (!resuming && !OutputFolder.results(path).isEmpty()) {
            note("replacing earlier results in " + path);
        }
        return OutputFolder.open(path, problem);
    }

    /** A number keeps different problems apart. With nothing of its own to resume, a run meets the first checkpoint. */
    private Path defaultFolder(ProblemFile problem, String name, boolean resuming) {
        Path first = Path.of("out", name);
        Path path = first;
        for (int number = 2;
                !overwrite && OutputFolder.conflict(path, problem.identity()).isPresent();
                number++) {
            path = Path.of("out", name + "-" + number);
        }
        boolean onlyOthers = !Files.exists(path.resolve(OutputFolder.CHECKPOINT))
                && Files.exists(first.resolve(OutputFolder.CHECKPOINT));
        return resuming && onlyOthers ? first : path;
    }
}

package brinkopt.cli;

import brinkopt.io.problem.ProblemFile;
import brinkopt.runtime.Launch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that reads a problem file. */
abstract class ProblemCommand extends BaseCommand {
    @Parameters(index = "0", paramLabel = "FILE", description = "The problem file.")
    Path file = Path.of("");

    @Option(names = "--set", paramLabel = "section.key=value", description = "Overrides a key of the problem file.")
    List<String> overrides = new ArrayList<>();

    private @Nullable Boolean follower;

    @Override
    final boolean follows() {
        follower = follower == null ? Launch.rank() > 0 && ProblemFile.isShared(file, overrides) : follower;
        return follower;
    }

    final ProblemFile readProblem() {
        return ProblemFile.read(file, overrides, this::note);
    }
}

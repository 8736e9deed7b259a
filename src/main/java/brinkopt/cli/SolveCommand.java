package brinkopt.cli;

import brinkopt.io.OutputFolder;
import brinkopt.io.problem.ProblemFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** brinkopt solve. */
@Command(
        name = "solve",
        description = "Runs the adaptive loop.",
        footer = {
            "",
            "Examples:",
            "  brinkopt solve configs/l-shape.toml",
            "  brinkopt solve configs/obstacle.toml --set refinement.steps=12 --resume"
        })
final class SolveCommand extends LoopCommand {
    @Option(names = "--resume", description = "Goes on from the last step that the folder has.")
    private boolean resume;

    @Override
    int execute() {
        ProblemFile problem = readProblem();
        if (follows()) {
            return follow(problem);
        }
        try (OutputFolder folder = openFolder(problem, "", resume)) {
            runLoop(problem, folder, resume);
            out().println("Wrote " + folder.file(OutputFolder.REPORT));
        }
        return 0;
    }
}

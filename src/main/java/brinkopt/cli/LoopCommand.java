package brinkopt.cli;

import brinkopt.adapt.AdaptiveLoop;
import brinkopt.adapt.Device;
import brinkopt.adapt.Figures;
import brinkopt.adapt.Review;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.error.BrinkoptException;
import brinkopt.io.Checkpoint;
import brinkopt.io.OutputFolder;
import brinkopt.io.problem.ProblemFile;
import brinkopt.optimize.SecondOrderCheck;
import brinkopt.report.RunRecord;
import brinkopt.runtime.Memory;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;

/** A command that runs the adaptive loop, prints its steps and writes its files. */
abstract class LoopCommand extends OutputCommand {
    @Option(names = "--figures", description = "Also writes each figure of the report as an SVG file.")
    private boolean figures;

    /** Returns the last step. After a failure the files are those of the last step that was finished. */
    final Step runLoop(ProblemFile problem, OutputFolder folder, boolean resume) {
        Study study = problem.study();
        StepTable table = new StepTable(out(), study.refinement(), this::note);
        try (Device device = Device.open(problem.device(), text -> {
            table.clearProgress();
            note(text);
        })) {
            AdaptiveLoop loop = new AdaptiveLoop(study, device, table::standing);
            RunRecord record = new RunRecord(problem, folder, device);
            if (resume) {
                List<Figures> done = record.resume();
                note(
                        done.isEmpty()
                                ? folder.path() + " has no checkpoint, so the run starts anew"
                                : "resuming after step " + (done.size() - 1));
                done.forEach(table::add);
            }
            device.team()
                    .broadcast(
                            0,
                            record.last() == null
                                    ? ""
                                    : folder.path()
                                            .resolve(OutputFolder.CHECKPOINT)
                                            .toAbsolutePath()
                                            .toString());
            try {
                return Memory.guarded(() -> {
                    Step last = loop.run(record.last(), step -> {
                        record.add(step);
                        table.add(step.figures());
                    });
                    record.finish(review(problem, loop, last), figures).warnings().stream()
                            .filter(text -> !problem.notes().warnings().contains(text))
                            .forEach(text -> err().println("warning: " + text));
                    return last;
                });
            } catch (BrinkoptException e) {
                record.fail(e);
                throw e;
            }
        } finally {
            table.clearProgress();
        }
    }

    /** The part of the other processes in {@link #runLoop}. Returns the exit code. */
    final int follow(ProblemFile problem) {
        try (Device device = Device.open(problem.device(), text -> {})) {
            AdaptiveLoop loop = new AdaptiveLoop(problem.study(), device);
            String checkpoint = device.team().broadcast(0, "");
            Step last = loop.run(
                    checkpoint.isEmpty()
                            ? null
                            : Checkpoint.read(Path.of(checkpoint), problem.study(), problem.identity())
                                    .last(),
                    step -> {});
            loop.review(last, problem.secondOrderCheck(), problem.errorBars());
            return 0;
        }
    }

    private Review review(ProblemFile problem, AdaptiveLoop loop, Step last) {
        Review review = loop.review(last, problem.secondOrderCheck(), problem.errorBars());
        SecondOrderCheck.Margin margin = review.margin();
        if (margin != null) {
            (margin.value() < 0 ? err() : out()).println((margin.value() < 0 ? "warning: " : "") + margin.verdict());
        }
        return review;
    }
}

package brinkopt.report;

import static java.util.Objects.requireNonNull;

import brinkopt.adapt.Column;
import brinkopt.adapt.Device;
import brinkopt.adapt.Figures;
import brinkopt.adapt.Findings;
import brinkopt.adapt.Review;
import brinkopt.adapt.Step;
import brinkopt.error.BrinkoptException;
import brinkopt.error.InputException;
import brinkopt.io.Checkpoint;
import brinkopt.io.HistoryFile;
import brinkopt.io.OutlineWriter;
import brinkopt.io.OutputFiles;
import brinkopt.io.OutputFolder;
import brinkopt.io.Summary;
import brinkopt.io.problem.ProblemFile;
import brinkopt.mesh.LatticeMesh;
import brinkopt.mesh.Outline;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Background;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Keeps the files of one adaptive run up to date: the small ones after each step, and all of them at the end. */
public final class RunRecord {
    /** Files are written while the loop goes on. A first step below this size waits, so that a fault shows early. */
    private static final int LARGE = 30_000;

    private final ProblemFile problem;
    private final OutputFolder folder;
    private final Device device;
    private final List<Figures> history = new ArrayList<>();
    private @Nullable Step last;

    /** The files of the last step, which may still be on their way to the disk. */
    private CompletableFuture<?> writing = CompletableFuture.completedFuture(null);

    public RunRecord(ProblemFile problem, OutputFolder folder, Device device) {
        this.problem = problem;
        this.folder = folder;
        this.device = device;
    }

    /** Takes up the folder's checkpoint, if there is one, and returns the rows of its steps. */
    public List<Figures> resume() {
        Path file = folder.path().resolve(OutputFolder.CHECKPOINT);
        if (Files.exists(file)) {
            Checkpoint checkpoint = Checkpoint.read(file, problem.study(), problem.identity());
            history.addAll(checkpoint.history());
            last = checkpoint.last();
            folder.keepResults();
            writeProgress(summary(Summary.Status.RUNNING, null, last, Review.NONE), history);
        }
        return List.copyOf(history);
    }

    public @Nullable Step last() {
        return last;
    }

    /** The checkpoint comes first, so that the history never has a step that a resumed run would lack. */
    public void add(Step step) {
        awaitFiles();
        // A resumed run may solve its last mesh again.
        history.removeIf(row -> row.step() == step.figures().step());
        history.add(step.figures());
        last = step;
        Checkpoint checkpoint = new Checkpoint(List.copyOf(history), step);
        Path file = folder.file(OutputFolder.CHECKPOINT);
        Summary summary = summary(Summary.Status.RUNNING, null, step, Review.NONE);
        Runnable files = () -> {
            checkpoint.write(file, problem.identity());
            writeProgress(summary, checkpoint.history());
        };
        if (history.size() == 1 && step.figures().get(Column.NDOF) < LARGE) {
            files.run();
        } else {
            writing = CompletableFuture.runAsync(files);
        }
    }

    /** Throws what the writing threw. */
    private void awaitFiles() {
        CompletableFuture<?> pending = writing;
        writing = CompletableFuture.completedFuture(null);
        Background.await(pending);
    }

    private void writeProgress(Summary summary, List<Figures> rows) {
        summary.write(folder.file(OutputFolder.SUMMARY));
        OutputFiles.write(folder.file(OutputFolder.HISTORY), HistoryFile.text(rows));
    }

    /** The summary comes last, so that one that says "converged" has all the other files beside it. */
    public Findings finish(Review review, boolean withFigures) {
        awaitFiles();
        Summary summary = summary(Summary.Status.CONVERGED, null, requireNonNull(last), review);
        writeResults(summary, withFigures);
        summary.write(folder.file(OutputFolder.SUMMARY));
        return summary.findings();
    }

    /** Writes what can be written. A failure before the first step leaves an earlier run's results in place. */
    public void fail(BrinkoptException failure) {
        if (failure instanceof InputException && !folder.isClaimed()) {
            return;
        }
        try {
            awaitFiles();
        } catch (BrinkoptException | OutOfMemoryError e) {
            failure.addSuppressed(e);
        }
        try {
            Summary summary = summary(Summary.Status.of(failure), failure.getMessage(), last, Review.NONE);
            summary.write(
                    folder.holdsThisProblem()
                            ? folder.path().resolve(OutputFolder.SUMMARY)
                            : folder.file(OutputFolder.SUMMARY));
            writeResults(summary, false);
        } catch (BrinkoptException | OutOfMemoryError e) {
            failure.addSuppressed(e);
        }
    }

    private void writeResults(Summary summary, boolean withFigures) {
        if (last != null) {
            new RunFiles(problem, new Checkpoint(history, last), summary).write(folder, withFigures);
        }
        Problem given = problem.study().problem();
        if (last == null && given.lumen() != null && given.mesh().dimension() == 3) {
            Outline wall = Outline.ofFacets(given.mesh(), LatticeMesh.wallFacets(given.mesh()));
            OutlineWriter.write(folder.file(OutputFolder.WALL_STL), wall);
            VesselPictures.ofWallAlone(problem, String.valueOf(summary.message()), wall)
                    .write(folder.file(OutputFolder.REPORT), false);
        }
    }

    private Summary summary(Summary.Status status, @Nullable String message, @Nullable Step step, Review review) {
        Findings findings = step == null || status == Summary.Status.RUNNING
                ? Findings.NONE
                : Findings.of(step, review, problem.notes().warnings());
        return new Summary(
                status,
                message,
                device.name(),
                device.hardware(),
                problem.settings(),
                step,
                review.margin(),
                findings,
                device.peakMegabytes());
    }
}

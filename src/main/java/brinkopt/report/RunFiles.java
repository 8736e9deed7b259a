package brinkopt.report;

import static java.util.Objects.requireNonNull;

import brinkopt.adapt.Findings;
import brinkopt.io.ChannelFiles;
import brinkopt.io.Checkpoint;
import brinkopt.io.FitFile;
import brinkopt.io.OutlineWriter;
import brinkopt.io.OutputFolder;
import brinkopt.io.Summary;
import brinkopt.io.VtuWriter;
import brinkopt.io.gmsh.GmshWriter;
import brinkopt.io.problem.ProblemFile;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Background;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;

/** The files that a run ends with. */
public record RunFiles(ProblemFile problem, Checkpoint run, Summary summary) {
    private Bodies bodies() {
        return Bodies.of(
                run.last().study().problem(),
                run.last().solution(),
                summary.findings().channel());
    }

    public Page report() {
        return Reports.ofRun(problem, run, summary, bodies());
    }

    /** All but the summary, the history and the checkpoint, which are written as the run goes. */
    public void write(OutputFolder folder, boolean withFigures) {
        Path solution = folder.file(OutputFolder.SOLUTION);
        Path mesh = folder.file(OutputFolder.MESH);
        // These two take one thread, and much of the report does too.
        CompletableFuture<Void> fields = CompletableFuture.runAsync(() -> {
            VtuWriter.write(solution, run.last(), summary.findings().errorBars());
            GmshWriter.write(mesh, run.last().solution().space().mesh());
        });
        try {
            writeFindings(folder, withFigures);
        } finally {
            Background.await(fields);
        }
    }

    private void writeFindings(OutputFolder folder, boolean withFigures) {
        Problem solved = run.last().study().problem();
        Findings findings = summary.findings();
        FitFile.write(() -> folder.file(OutputFolder.FIT), findings.flows());
        Findings.Flow first = findings.first();
        if (first.fit() != null && problem.image() != null) {
            FitFile.writeImage(folder.file(OutputFolder.FIT_IMAGE), first.fit(), problem.image());
        }
        boolean plane = solved.mesh().dimension() == 2;
        if (first.wall() != null) {
            VtuWriter.write(folder.file(OutputFolder.WALL), first.wall());
            if (solved.lumen() != null && !plane) {
                OutlineWriter.write(
                        folder.file(OutputFolder.WALL_STL), first.wall().surface());
            }
        }
        Bodies bodies = bodies();
        if (findings.channel() == null) {
            OutlineWriter.write(
                    folder.file(plane ? OutputFolder.OUTLINE_2D : OutputFolder.OUTLINE_3D), bodies.outline());
        } else {
            ChannelFiles.write(
                    folder::file,
                    findings.channel().contour(),
                    solved.flow().axisymmetric(),
                    requireNonNull(solved.control().design()).thickness());
        }
        Reports.ofRun(problem, run, summary, bodies).write(folder.file(OutputFolder.REPORT), withFigures);
    }
}

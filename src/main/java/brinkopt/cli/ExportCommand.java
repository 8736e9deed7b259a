package brinkopt.cli;

import brinkopt.adapt.AdaptiveLoop;
import brinkopt.adapt.Device;
import brinkopt.adapt.Stage;
import brinkopt.adapt.Study;
import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.io.MatrixMarket;
import brinkopt.io.OutputFolder;
import brinkopt.io.problem.ProblemFile;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.model.discrete.Model;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.NewtonSnapshot;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** brinkopt export. */
@Command(
        name = "export",
        description = "Writes a Newton system of the last mesh in the Matrix Market format.",
        footer = {"", "Example:", "  brinkopt export configs/cube.toml --set refinement.steps=0 --out system"})
final class ExportCommand extends OutputCommand {
    @Option(
            names = "--newton-step",
            paramLabel = "N",
            description = "Which step of a solve from zero. Default: 2, the first with all blocks.")
    int newtonStep = 2;

    @Override
    int execute() {
        if (newtonStep < 1 || newtonStep > 100) {
            throw new InputException("--newton-step: must be from 1 to 100, not " + newtonStep);
        }
        ProblemFile problem = readProblem();
        if (problem.device().kind() == Device.Kind.PETSC) {
            throw new InputException("export writes one matrix, on one process; set solver.backend = \"cpu\"");
        }
        Study study = problem.study();
        if (study.experiments().size() > 1 || study.problem().control().smoothness() != null) {
            throw new InputException(
                    "several experiments and the smooth penalty have no Newton matrix that is ever assembled,"
                            + " so there is none to export");
        }
        try (OutputFolder out = openFolder(problem, "-system", false);
                Device device = Device.open(problem.device(), this::note)) {
            FlowSpace space = study.refinement().steps() == 0
                    ? Stage.first(study).space()
                    : new AdaptiveLoop(study, device).run(step -> {}).solution().space();
            NewtonSnapshot snapshot = device.run(space.ndof(), backend -> {
                Model model = Model.on(backend, DiscreteProblem.assemble(study.problem(), space));
                try (KktSystem system = new KktSystem(model, study.solver())) {
                    return NewtonSnapshot.of(system, newtonStep);
                }
            });
            MatrixMarket.write(out, snapshot);
            out().println("Wrote " + snapshot.matrix().rows() + " equations with "
                    + snapshot.matrix().entries() + " entries to " + out.path());
        }
        return 0;
    }
}

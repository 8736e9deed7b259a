package brinkopt.model;

import brinkopt.Problems;
import brinkopt.linalg.Backend;
import brinkopt.model.discrete.Experiment;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Objective;
import brinkopt.model.discrete.Parameter;
import brinkopt.model.discrete.Stokes;
import brinkopt.model.results.Solution;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.Optimizer;
import brinkopt.optimize.SolverSettings;
import brinkopt.optimize.linear.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A known control in a square, with a flow along each axis. Only the pressures of the two are compared. */
public final class TwoExperiments {
    private static final String TRUTH = "60+40*sin(3*x)*cos(4*y)";
    private static final String BOX = "[mesh]\nshape = \"square\"\ncells = 5\n[target]\nvelocity = [0, 0]\n"
            + "[control]\nalpha = 1e-5\nlower = 0\nupper = 1000\nprior = 60\n";
    private static final List<String> DRIVES = List.of(
            "boundary.left.velocity=[1,0] boundary.right.outflow=true boundary.all.slip=true",
            "boundary.bottom.velocity=[0,1] boundary.top.outflow=true boundary.all.slip=true flow.density=2");

    public final Model model;
    private final double[] truth;

    /** With the first so many of the flows. */
    public TwoExperiments(Backend backend, int count, String overrides) {
        List<Experiment> experiments = new ArrayList<>();
        Parameter control = null;
        Solution known = null;
        for (String drive : DRIVES.subList(0, count)) {
            known = Problems.last(Problems.parse(BOX, drive + " control.alpha=1e30 control.prior=" + TRUTH))
                    .solution();
            Stokes stokes = new Stokes(backend, Problems.assemble(Problems.parse(BOX, drive + " " + overrides)));
            control = control == null ? Experiment.control(stokes) : control;
            List<Objective> taps =
                    List.of(new PressureTaps(stokes, 1.0 / stokes.space.mesh().vertexCount(), known.flow()));
            experiments.add(
                    new Experiment(stokes, Experiment.of(stokes, control).terms(), taps, List.of()));
        }
        model = new Model(control, experiments);
        truth = known.control();
    }

    /** The error of the control that is found, over that of the prior. */
    public double error(Method method) {
        try (KktSystem system = new KktSystem(model, SolverSettings.DEFAULT.with(method))) {
            double[] found =
                    Optimizer.solve(system, null).residual().at().control().toArray();
            return Math.sqrt(IntStream.range(0, truth.length)
                            .mapToDouble(k -> Math.pow(found[k] - truth[k], 2))
                            .sum()
                    / Arrays.stream(truth).map(u -> Math.pow(60 - u, 2)).sum());
        }
    }
}

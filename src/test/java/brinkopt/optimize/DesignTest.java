package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Models;
import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.Surfaces;
import brinkopt.adapt.Column;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.api.Optimization;
import brinkopt.api.Result;
import brinkopt.fem.FlowSpace;
import brinkopt.mesh.Simplex;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Penalty;
import brinkopt.model.results.Channel;
import brinkopt.model.statement.Design;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Channels of least dissipation. */
public class DesignTest {
    /** A small bend, for all backends. */
    public static final String SMALL = "mesh.cells=10 refinement.steps=1";

    private static final String PIPE = """
            [mesh]
            shape = "square"
            cells = 16
            [boundary.left]
            velocity = ["max(0, 1 - 16*(y-0.5)^2)", 0]
            [boundary.right]
            outflow = true
            [design]
            fluid_share = 0.5
            """;

    @TempDir
    Path folder;

    private static double cost(Step step) {
        return step.figures().get(Column.COST);
    }

    private Path pipe() throws IOException {
        return Files.writeString(folder.resolve("pipe.toml"), PIPE);
    }

    /** Poiseuille's flow of width w and peak one loses 8 ν/(3 w) a length, which a wider middle can only lower. */
    @Test
    void aStraightChannelCostsAboutWhatPoiseuilleSays() {
        Result result = Optimization.create()
                .set("solver.backend", "cpu")
                .set("mesh.shape", "square")
                .set("mesh.cells", 16)
                .set("boundary.left.velocity", List.of("max(0, 1 - 16*(y-0.5)^2)", 0))
                .set("boundary.right.velocity", List.of("max(0, 1 - 16*(y-0.5)^2)", 0))
                .set("design.fluid_share", 0.5)
                .run();
        assertEquals(0.5, result.fluidShare(), 1e-12);
        assertEquals(1, result.fluid(0.5, 0.5));
        assertEquals(0, result.fluid(0.5, 0.05));
        double cost = result.history().get(0).cost();
        assertTrue(cost < 16.0 / 3 && cost > 0.8 * 16 / 3, "cost " + cost);
        assertEquals(16.0 / 3, result.cutCost(), 0.3);
    }

    /**
     * The flows are solved anew for layouts near the one that was found, so this shares no derivative with the method.
     */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "flow.density=60 boundary.left.velocity=[max(0,1-16*(y-0.5)^2),0.5*max(0,1-16*(y-0.5)^2)]",
                "flow.force=[0,3*x] flow.depth=0.5",
                "flow.axisymmetric=true boundary.left.velocity=[max(0,1-4*y^2),0] design.fluid_share=0.3",
                "control.region=x<0.75 control.prior=1e9*(y<0.5) solver.method=direct",
                "solver.method=minres discretization.element=mini",
                "mesh.shape=cube mesh.cells=4 boundary.left.velocity=[16*y*(1-y)*z*(1-z),0,0] control.upper=2000"
            })
    void noNearbyLayoutLosesLess(String overrides) {
        Study study = Problems.parse(PIPE, "mesh.cells=8 solver.tolerance=1e-7 " + overrides);
        Step step = Problems.last(study);
        Design design = study.problem().control().design();
        assertEquals(design.share(), Channel.of(design, step.solution()).share(), 1e-10);
        Model model = Models.onCpu(study);
        Penalty.Budget budget = (Penalty.Budget) model.control().penalty();
        Random random = new Random(1);
        try (KktSystem system = study.problem().hasStateAlone()
                ? KktSystem.ofStates(model, SolverSettings.DEFAULT, new Effort(standing -> {}))
                : new KktSystem(model, SolverSettings.DEFAULT)) {
            for (double share : new double[] {0, 1e-3, 1e-2}) {
                double[] other = budget.choose(random.doubles(model.space().controlSize(), -1, 0)
                                .toArray())
                        .control();
                Iterate near = Models.iterate(
                        model,
                        step.solution().flow(),
                        budget.between(step.solution().control(), other, share));
                double excess =
                        model.at(DensityPath.flows(system, near, 1e-9).at()).objective() / cost(step) - 1;
                assertTrue(share == 0 ? Math.abs(excess) < 1e-6 : excess > 0, share + ": " + excess);
            }
        }
    }

    /** The field y_r = r has |∇y|² = 2, half of it from the stretching of its rings, in a cylinder of the volume π. */
    @Test
    void theLossAboutAnAxisHasThatOfTheRings() {
        Study study = Problems.parse(
                PIPE.replace("outflow = true", "slip = true"),
                "mesh.cells=4 flow.axisymmetric=true boundary.top.outflow=true");
        Model model = Models.onCpu(study);
        FlowSpace space = model.space();
        double[] flow = new double[space.size()];
        Simplex simplex = new Simplex(space.mesh());
        for (int k = 0; k < space.cellNodes().length; k++) {
            flow[space.cellNodes()[k] * space.width() + 2 * FlowSpace.RADIAL] =
                    simplex.moveTo(k / 6).position(space.element().position(k % 6, 2), FlowSpace.RADIAL);
        }
        assertEquals(
                Math.PI,
                model.at(Models.iterate(model, flow, new double[space.controlSize()]))
                        .objective(),
                1e-9);
    }

    @Test
    void twoEqualLoadCasesCostTwiceAsMuch() {
        String cases = PIPE.replace("[boundary.", "[experiment.a.boundary.")
                + PIPE.substring(PIPE.indexOf("[boundary."), PIPE.indexOf("[design]"))
                        .replace("[boundary.", "[experiment.b.boundary.");
        assertEquals(
                2,
                cost(Problems.last(Problems.parse(cases, ""))) / cost(Problems.last(Problems.parse(PIPE, ""))),
                1e-5);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "design.thickness=0.2",
                "flow.axisymmetric=true boundary.left.velocity=[max(0,1-4*y^2),0]",
                "mesh.shape=cube mesh.cells=5 boundary.left.velocity=[16*y*(1-y)*z*(1-z),0,0] control.upper=2000"
            })
    void theChannelIsAClosedSurfaceAroundTheFluid(String overrides) throws IOException {
        Run.on("solve", pipe(), overrides, "--out", folder).succeeded();
        double volume = Surfaces.closedVolume(folder.resolve("channel.stl"));
        assertEquals(
                1,
                volume / (overrides.contains("thickness") ? 0.1 : overrides.contains("axis") ? Math.PI / 2 : 0.5),
                0.02);
        assertEquals(
                !overrides.contains("cube"),
                Files.exists(folder.resolve("channel.dxf")) && Files.exists(folder.resolve("channel.svg")));
        assertTrue(Files.readString(folder.resolve("report.html")).contains("Cost over the Newton steps"));
    }

    @Test
    void theTemplateRunsAndResumes() throws IOException {
        Path file = folder.resolve("design.toml");
        Run.of("init", file, "--design").succeeded();
        Run.on("solve", file, "mesh.cells=8 refinement.steps=1", "--out", folder.resolve("a"))
                .succeeded();
        Run.on("solve", file, "mesh.cells=8", "--out", folder.resolve("a"), "--resume")
                .succeeded();
        Run.on("solve", file, "mesh.cells=8", "--out", folder.resolve("b")).succeeded();
        for (String figure : List.of("/last_step/cells", "/last_step/cost", "/cut_cost", "/fluid_share")) {
            assertEquals(
                    1,
                    Run.summary(folder.resolve("a")).at(figure).asDouble()
                            / Run.summary(folder.resolve("b")).at(figure).asDouble(),
                    1e-6,
                    figure);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "design.fluid_share=1; between 0 and 1", "control.region=x<0.3; must lie between",
                        "boundary.left.velocity=[0,0]; no boundary has a given inflow",
                "target.velocity=[1,0]; cannot stand beside [target]", "control.alpha=1; has no part in a design",
                        "control.prior=3; outside control.region"
            })
    void whatCannotBeIsRefusedByCause(String overrides, String words) throws IOException {
        Run.on("solve", pipe(), overrides, "--out", folder).failed(2, words);
    }
}

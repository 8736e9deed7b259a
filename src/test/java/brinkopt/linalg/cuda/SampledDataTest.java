package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.adapt.Stage;
import brinkopt.adapt.Study;
import brinkopt.error.InputException;
import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Region;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.kernels.CellKernels;
import brinkopt.fem.kernels.CellMoments;
import brinkopt.fem.kernels.CellResidual;
import brinkopt.fem.kernels.Integral;
import brinkopt.formula.Field;
import brinkopt.formula.FormulaField;
import brinkopt.formula.Formulas;
import brinkopt.formula.PointField;
import brinkopt.linalg.Backend;
import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.model.statement.Problem;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The set-up of a mesh and the estimators, from data that the card samples or that are uploaded. */
class SampledDataTest {
    private static final String REGIONS = "control.prior=1+x*y control.region=y>x target.region=hypot(x,y)<0.8 ";
    private static final String CUBE = "mesh.shape=cube target.velocity=[y,exp(x),z] boundary.left.velocity=[1,0,y] ";

    /** Measured data with a gap. */
    private static final Field GAPPY = new PointField("target", 2, true, () -> (point, value) -> {
        value[0] = point[0] + point[1] < 0.37 ? Double.NaN : point[1];
        value[1] = value[0] * point[0];
    });

    private Backend card;

    @BeforeEach
    void open() {
        StandIns.load();
        card = CudaBackend.open(0);
    }

    @AfterEach
    void close() {
        card.close();
    }

    private static Study study(String overrides) {
        return Problems.parse(Problems.CHANNEL, overrides);
    }

    private static Problem observing(Study study, Field target, Region region) {
        Problem given = study.problem();
        return new Problem(given.mesh(), given.flow(), new Problem.Target(target, region), given.control(), null);
    }

    private static DiscreteProblem assemble(Backend backend, Problem problem, FlowSpace space) {
        return DiscreteProblem.assemble(
                problem, StokesMatrices.assemble(space, 1, 0), CellMoments.on(backend, problem.fields(), space));
    }

    private static double[] integrals(Backend backend, DiscreteProblem problem) {
        Random random = new Random(1);
        return CellKernels.on(backend, problem.cells())
                .integrals(
                        backend.vector(Problems.random(random, problem.space().size())),
                        new CellResidual(
                                backend.vector(
                                        Problems.random(random, problem.space().controlSize())),
                                problem.given().flow().density(),
                                problem.given().target().weights(),
                                null));
    }

    private void assertSameAsCpu(Study study, Problem problem) {
        FlowSpace space = Stage.first(study).space();
        DiscreteProblem expected = assemble(new CpuBackend(), problem, space);
        DiscreteProblem found = assemble(card, problem, space);
        Problems.assertClose(expected.load(), found.load(), 1e-13);
        assertArrayEquals(
                expected.observationMass().values(), found.observationMass().values());
        assertArrayEquals(expected.cells().controlled(), found.cells().controlled());
        Problems.assertClose(expected.cells().prior(), found.cells().prior(), 1e-14);
        double[][] terms = {integrals(new CpuBackend(), expected), integrals(card, found)};
        for (Integral term : Integral.values()) {
            double[][] byCell = new double[2][space.mesh().cellCount()];
            for (int cell = 0; cell < byCell[0].length; cell++) {
                byCell[0][cell] = terms[0][term.at(cell)];
                byCell[1][cell] = terms[1][term.at(cell)];
            }
            Problems.assertClose(byCell[0], byCell[1], 1e-12);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mesh.cells=5 flow.force=[sin(x*y),x]",
                "mesh.cells=5 discretization.scheme=semidiscrete discretization.element=mini",
                "mesh.cells=5 discretization.quadrature_degree=1 control.region=y>0.3",
                CUBE + "mesh.cells=2 flow.force=[z,1,x*y] control.region=y>0.3",
                CUBE + "mesh.cells=2 discretization.scheme=semidiscrete discretization.element=mini"
            })
    void formulasGiveWhatTheCpuGives(String overrides) {
        Study study = study(REGIONS + overrides);
        assertSameAsCpu(study, study.problem());
    }

    @Tag("long")
    @Test
    void soTheyDoWithTheSymmetricRuleOfALargeMesh() {
        Study study = study(REGIONS + CUBE + "mesh.cells=12 flow.force=[z,1,x*y]");
        assertEquals(128, Stage.first(study).space().basis().rule().size());
        assertSameAsCpu(study, study.problem());
    }

    @Test
    void measuredDataWithGapsCrossInSeveralBatches() {
        Study study = study(REGIONS + "mesh.cells=21 discretization.quadrature_degree=40 control.region=y>0.3"
                + " discretization.scheme=semidiscrete");
        long before = StandIns.REAL ? 0 : StandIns.get("kernel:interiorTerms");
        assertSameAsCpu(study, observing(study, GAPPY, study.problem().target().region()));
        // 1,764 cells of 128 lanes make two launches of over 100,000 threads, and not three.
        assertTrue(StandIns.REAL || StandIns.get("kernel:interiorTerms") - before == 2);
    }

    @Test
    void aConditionIsNotEvaluatedOutsideItsGroups() {
        Study study = study(REGIONS);
        Field broken = new FormulaField("region", List.of(new Formulas(2, Map.of()).parse("log(-1-x)")));
        assertSameAsCpu(study, observing(study, GAPPY, new Region(new BitSet(), broken)));
    }

    @Test
    void onlyWhatIsNotCompiledIsUploaded() {
        StandIns.loadStandInsOnly();
        Study study = study(REGIONS);
        FlowSpace space = Stage.first(study).space();
        long row = 8L * space.mesh().cellCount() * space.basis().rule().size();
        String huge = IntStream.range(0, 200).mapToObj(k -> "sin(x+" + k + ")").collect(Collectors.joining("+"));
        Study large = study(REGIONS + "target.region=" + huge + ">0");
        List<Problem> problems = List.of(study.problem(), large.problem(), observing(study, GAPPY, Region.EVERYWHERE));
        for (int rows = 0; rows < problems.size(); rows++) {
            long before = StandIns.get("bytesUp");
            CellMoments.on(card, problems.get(rows).fields(), space);
            assertEquals(rows, (StandIns.get("bytesUp") - before) / row);
        }
        assertSameAsCpu(large, large.problem());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "flow.force=[0,sqrt(0.93-x)]",
                "control.prior=1/floor(3*y)",
                "target.velocity=[log(0.9-y),0] target.region=y<0.5",
                "target.region=min(1,sqrt(0.9-y))>0",
                "control.region=exp(800*x*y)",
                "control.prior=x-0.5 control.region=y>0.5"
            })
    void errorsAreThoseOfTheCpu(String overrides) {
        Study study = study("mesh.cells=12 " + overrides);
        FlowSpace space = Stage.first(study).space();
        assertEquals(
                assertThrows(InputException.class, () -> assemble(new CpuBackend(), study.problem(), space))
                        .getMessage(),
                assertThrows(InputException.class, () -> assemble(card, study.problem(), space))
                        .getMessage());
    }

    @Tag("long")
    @Test
    void aFailureThatTheCpuDoesNotShareIsTheCards() {
        Study study = study("");
        FlowSpace space = Stage.first(study).space();
        CellMoments moments = CellMoments.on(card, study.problem().fields(), space);
        moments.observed()[3] = Double.NaN;
        StokesMatrices stokes = StokesMatrices.assemble(space, 1, 0);
        assertThrows(DeviceFailure.class, () -> DiscreteProblem.assemble(study.problem(), stokes, moments));
    }

    @Test
    void theSourceDependsOnTheFormulasAlone() {
        String comment = "# */ } __global__ void planted() {} /*\n[define]\nplanted = \"x\" # \\\n";
        KernelSource plain = source(study("control.prior=x"));
        assertEquals(plain, source(Problems.parse(Problems.CHANNEL + comment, "mesh.cells=7 control.prior=planted")));
        assertFalse(plain.text().contains("planted"));
        assertNotEquals(plain, source(study("control.prior=y")));
    }

    private static KernelSource source(Study study) {
        return CellMoments.sources(study.problem().fields(), Element.MINI).get(0);
    }
}

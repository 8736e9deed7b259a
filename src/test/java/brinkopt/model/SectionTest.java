package brinkopt.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import brinkopt.Problems;
import brinkopt.adapt.Study;
import brinkopt.model.results.FacetSums;
import brinkopt.model.results.SectionTotals;
import brinkopt.model.results.WallShear;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SectionTest {
    private static Map<String, SectionTotals> sections(Study study) {
        return SectionTotals.of(study.sections(), Problems.last(study).solution());
    }

    /** Poiseuille's flow is exact, with the flux 2/3 and the pressure 4 (1 - x). */
    @Test
    void slantedPlanesAndThoseOnFacetsHaveTheExactFluxAndPressure() {
        Map<String, SectionTotals> found = sections(Problems.parse(
                Problems.CHANNEL,
                "control.alpha=1e30 section.in.point=[0,0.5] section.in.normal=[1,0]"
                        + " section.along.point=[0.5,0.25] section.along.normal=[-1,0]"
                        + " section.slanted.point=[0.6,0.5] section.slanted.normal=[4,3]"
                        + " section.out.point=[1,0.3] section.out.normal=[1,0]"));
        assertArrayEquals(
                new double[] {1, 2.0 / 3, 4, 0, 1, -2.0 / 3, 2, 2, 1.25, 2.0 / 3, 1.6, 2.4, 1, 2.0 / 3, 0, 4},
                found.values().stream()
                        .flatMapToDouble(
                                each -> DoubleStream.of(each.area(), each.flux(), each.meanPressure(), each.drop()))
                        .toArray(),
                1e-8);
    }

    @Test
    void poiseuilleFlowShearsItsWallsByTheViscosityTimesItsSlope() {
        Study study = Problems.parse(Problems.CHANNEL, "control.alpha=1e30");
        WallShear wall =
                WallShear.of(new FacetSums(study.problem(), Problems.last(study).solution()));
        assertEquals(2, Arrays.stream(wall.areas()).sum(), 1e-12);
        IntStream.range(0, wall.stress().length).forEach(k -> assertEquals(k % 2 == 0 ? 2 : 0, wall.stress()[k], 1e-7));
    }

    @Test
    void aPlaneThroughACubeIsAHexagon() {
        SectionTotals found = sections(Problems.parse(
                        Problems.CHANNEL,
                        "mesh.shape=cube mesh.cells=3 target.velocity=[0,0,0] control.alpha=1e30"
                                + " boundary.left.velocity=[1,0,0] boundary.all.slip=true"
                                + " section.a.point=[0.5,0.5,0.5] section.a.normal=[1,1,1]"))
                .get("a");
        assertEquals(0.75 * Math.sqrt(3), found.area(), 1e-12);
        assertEquals(0.75, found.flux(), 1e-8);
    }

    @Test
    void onlyThePieceThatHoldsThePointCounts() {
        assertEquals(
                Math.sqrt(0.5),
                sections(Problems.config(
                                "l-shape", "refinement.steps=0 section.a.point=[0.75,0.25] section.a.normal=[1,-1]"))
                        .get("a")
                        .area(),
                1e-12);
    }

    @ParameterizedTest
    @CsvSource({
        "1234.5678, 12.3, 1235 ± 12",
        "0.94392, 0.000657, 0.94392 ± 0.00066",
        "98765, 4321, 98800 ± 4300",
        "1.23456789, 0, 1.23457"
    })
    void aFigureHasTheDigitsThatItsErrorBarSupports(double value, double deviation, String text) {
        assertEquals(text, Text.uncertain(value, deviation));
    }
}

package brinkopt.fem;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import brinkopt.Problems;
import brinkopt.adapt.Study;
import brinkopt.model.discrete.DiscreteProblem;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Smooth data on small cells get a shorter rule. An abs() that changes no value has them take the full one. */
class SmoothDataTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "l-shape; mesh.cells=24; [%s(2+sin(5*x)*cos(3*y*x)),x^3]",
                "l-shape; mesh.cells=24 discretization.element=mini control.prior=2+sin(x); [%s(3+x*y),cos(9*y)]",
                "l-shape; mesh.cells=4 discretization.scheme=semidiscrete target.velocity=[y,x*x]; [%s(3+x),1]",
                "l-shape; mesh.shape=cube mesh.cells=6 target.velocity=[y,z*z,x]; [%s(2+sin(x/4)),x*y*z,1]",
                "l-shape; mesh.cells=3 control.prior=2+x*y; [%s(3+x*y),y]",
                "l-shape; mesh.shape=cube mesh.cells=3 discretization.element=mini control.prior=z"
                        + " target.velocity=[y,z,x]; [%s(2+x),y,1]"
            })
    void givesTheLoadsOfTheFullRule(String name, String overrides, String force) {
        assertSameData(wrap -> Problems.config(name, overrides + " flow.force=" + force.formatted(wrap)));
    }

    @Test
    void keepsToThePhysicalGroups() {
        assertSameData(wrap -> Problems.parse(
                """
                flow = {force = ["%s(9 + x)", "y"]}
                target = {velocity = ["1", "x"], region = "rear half"}
                control = {alpha = 1, lower = 0, upper = 3, prior = "9 + y", region = "rear half"}
                """.formatted(wrap),
                "mesh.file=" + Path.of("src/test/resources/gmsh/41.msh").toAbsolutePath()));
    }

    private static void assertSameData(Function<String, Study> wrapped) {
        DiscreteProblem shorter = Problems.assemble(wrapped.apply(""));
        DiscreteProblem full = Problems.assemble(wrapped.apply("abs"));
        assertArrayEquals(full.cells().controlled(), shorter.cells().controlled());
        assertFalse(Arrays.equals(full.load(), shorter.load()));
        Problems.assertClose(full.load(), shorter.load(), 1e-14);
        assertArrayEquals(
                full.observationMass().values(), shorter.observationMass().values());
        if (full.cells().prior() != null) {
            Problems.assertClose(full.cells().prior(), shorter.cells().prior(), 1e-14);
        }
    }
}

package brinkopt.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.ArchitectureTest;
import brinkopt.Models;
import brinkopt.Phantoms;
import brinkopt.Problems;
import brinkopt.adapt.Study;
import brinkopt.model.discrete.Experiment;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Objective;
import com.tngtech.archunit.core.domain.JavaModifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every term, objective and penalty against differences. */
public class DerivativesTest {
    /** The channel at densities for which random flows are stabilised in some cells, and come back in. */
    public static final List<String> FAST = List.of(
            "flow.density=400 flow.force=[x*y,1] flow.depth=2",
            "flow.density=200 flow.axisymmetric=true discretization.scheme=semidiscrete control.prior=y",
            "flow.density=200 flow.axisymmetric=true discretization.element=mini",
            "flow.density=200 mesh.shape=cube mesh.cells=2 target.velocity=[1,x,0]"
                    + " boundary.left.velocity=[y*(1-y),0,0]");

    @TempDir
    static Path folder;

    private static Study window(int d, String overrides) throws IOException {
        return Phantoms.window(Phantoms.table(folder.resolve("rows.csv"), d, 7 - d, 0.05, Phantoms::parted), overrides);
    }

    @Test
    void everyPartHasTheDerivativesThatItStates() throws IOException {
        Set<String> checked = new TreeSet<>();
        for (Study study : List.of(
                Problems.parse(Problems.CHANNEL, "flow.density=7 target.region=x>0.3 target.noise=[0.1,0.3]"),
                Problems.parse(
                        Problems.CHANNEL,
                        "discretization.scheme=semidiscrete discretization.element=mini"
                                + " control.region=y<0.6 control.prior=1+x target.components=[y]"),
                window(2, "control.penalty=total-variation control.region=x>0.3 target.noise=[0.05,0.1]"),
                window(2, "target.fit=points flow.density=10 target.noise=[0.05,0.1]"),
                window(3, "control.penalty=total-variation flow.density=3 target.components=[x]"),
                window(
                        2,
                        "target.fit=points control.penalty=smooth control.upper=inf target.pressure_noise=0.3"
                                + " target.pressure_file="
                                + Files.writeString(
                                        folder.resolve("taps.csv"), "x,y,p\n0.2,0.3,7\n0.8,0.4,5\n0.5,0.9,1\n")),
                window(3, "target.fit=points discretization.element=mini"))) {
            checked.addAll(Derivatives.assertAllAgree(Models.onCpu(study)));
        }
        FAST.forEach(overrides ->
                checked.addAll(Derivatives.assertAllAgree(Models.onCpu(Problems.parse(Problems.CHANNEL, overrides)))));
        checked.addAll(Derivatives.assertAllAgree(
                Models.onCpu(window(2, "control.penalty=total-variation flow.axisymmetric=true"))));
        for (String overrides : List.of(
                "flow.depth=0.5",
                "flow.axisymmetric=true boundary.bottom.velocity=[0,0] boundary.right.outflow=true")) {
            checked.addAll(
                    Derivatives.assertAllAgree(Models.onCpu(Problems.config("bend", "mesh.cells=4 " + overrides))));
        }
        Set<String> all = new TreeSet<>();
        ArchitectureTest.parts().stream()
                .filter(type -> !type.isAnonymousClass() && !type.getModifiers().contains(JavaModifier.ABSTRACT))
                .forEach(type -> all.add(type.getSimpleName()));
        assertEquals(all, checked);
    }

    @Test
    void aHessianThatLacksAPieceIsFound() {
        Model model = Models.onCpu(Problems.parse(Problems.CHANNEL, "target.components=[y]"));
        Experiment experiment = model.experiments().get(0);
        Objective whole = experiment.objectives().get(0);
        String message = assertThrows(
                        AssertionError.class, () -> Derivatives.assertAgree(model, experiment, whole::at, whole::at))
                .getMessage();
        assertTrue(message.contains("Hessian by the flow"), message);
    }
}

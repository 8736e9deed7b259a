package brinkopt;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.model.discrete.Objective;
import brinkopt.model.discrete.Penalty;
import brinkopt.model.discrete.Term;
import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.GeneralCodingRules;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the packages to their order. */
public class ArchitectureTest {
    /** From the top down. A package may use only those on later lines. */
    private static final List<List<String>> LAYERS = List.of(
            List.of("cli"),
            List.of("api"),
            List.of("report"),
            List.of("io"),
            List.of("adapt"),
            List.of("optimize"),
            List.of("model"),
            List.of("fem"),
            List.of("linalg", "mesh", "formula"),
            List.of("sparse"),
            List.of("runtime"),
            List.of("error"));

    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("brinkopt");

    @Test
    void packagesUseOnlyLowerLayers() {
        SOURCE.forEach(type -> type.getDirectDependenciesFromSelf().forEach(use -> {
            String from = type.getPackageName();
            String to = use.getTargetClass().getPackageName();
            assertTrue(
                    !to.startsWith("brinkopt") || top(from).equals(top(to)) || layer(from) < layer(to), use.toString());
        }));
    }

    @Test
    void solversKnowNoParticularBackend() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "..linalg.krylov..", "..linalg.amg..", "..linalg.direct..", "..model..", "..optimize..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..linalg.cpu..", "..linalg.cuda..", "..linalg.petsc..")
                .check(SOURCE);
    }

    @Test
    void theModelKnowsNoAlgorithm() {
        noClasses()
                .that()
                .resideInAnyPackage("..model..", "..fem..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..linalg.krylov..", "..linalg.amg..", "..linalg.direct..")
                .check(SOURCE);
    }

    /** The classes of the terms, the objectives and the penalties. */
    public static List<JavaClass> parts() {
        return SOURCE.stream()
                .filter(type -> !type.isInterface())
                .filter(type ->
                        Stream.of(Term.class, Objective.class, Penalty.class).anyMatch(type::isAssignableTo))
                .toList();
    }

    @Test
    void theOptimiserAndTheEstimatorsNameNoParticularPart() {
        List<JavaClass> parts = parts();
        assertTrue(parts.size() >= 7);
        noClasses()
                .that()
                .resideInAnyPackage("..optimize..", "..adapt..")
                .should()
                .dependOnClassesThat(DescribedPredicate.describe(
                        "parts",
                        type -> parts.contains(type)
                                || type.getEnclosingClass()
                                        .filter(parts::contains)
                                        .isPresent()))
                .check(SOURCE);
    }

    /** What a part needs for an iterate is in its linearisation. */
    @Test
    void partsKeepNoState() {
        parts().forEach(part -> part.getAllFields()
                .forEach(field -> assertTrue(field.getModifiers().contains(JavaModifier.FINAL), field.getFullName())));
    }

    @ParameterizedTest
    @CsvSource({
        "model.statistics, model.statement",
        "model.statistics, model.discrete",
        "model.statistics, model.results",
        "model.statement, model.discrete",
        "model.statement, model.results",
        "model.discrete, model.results"
    })
    void aPackageDoesNotUseItsUser(String lower, String higher) {
        noClasses()
                .that()
                .resideInAPackage(".." + lower)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(".." + higher)
                .check(SOURCE);
    }

    @Test
    void onlyTheCommandLinePrintsOrExits() {
        noClasses()
                .that()
                .resideOutsideOfPackage("..cli..")
                .should(GeneralCodingRules.ACCESS_STANDARD_STREAMS)
                .orShould()
                .callMethod(System.class, "exit", int.class)
                .check(SOURCE);
    }

    private static String top(String name) {
        return name.split("\\.")[1];
    }

    private static int layer(String name) {
        return IntStream.range(0, LAYERS.size())
                .filter(k -> LAYERS.get(k).contains(top(name)))
                .findFirst()
                .orElseThrow();
    }
}

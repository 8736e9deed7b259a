package brinkopt.io.gmsh;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Meshes;
import brinkopt.Mutations;
import brinkopt.Problems;
import brinkopt.adapt.Column;
import brinkopt.adapt.Study;
import brinkopt.error.InputException;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Shape;
import brinkopt.mesh.Subdivision;
import brinkopt.optimize.linear.Method;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class GmshTest {
    private static final Path FORMS = Path.of("src/test/resources/gmsh").toAbsolutePath();
    private static final String PLATE = """
            boundary."in let".velocity = ["4*y*(1-y)", 0]
            boundary.12.outflow = true
            target = {velocity = ["1", "x"], region = "rear half"}
            control = {alpha = 1e-2, lower = 0, upper = 3, region = 21}
            """;
    private static final String ENCLOSED = "control = {alpha = 1e-3, lower = 0, upper = 3}\n";

    @TempDir
    Path folder;

    static Stream<String> forms() {
        return Stream.of(FORMS.toFile().list())
                .filter(name -> name.endsWith(".msh"))
                .sorted();
    }

    private static double cost(Path mesh) {
        return Problems.last(Problems.parse(PLATE, "mesh.file=" + mesh))
                .figures()
                .get(Column.COST);
    }

    /** MSH 2.2 from nodes "x y z" and elements "type node...", each list separated by commas. */
    private static String msh(String nodes, String elements) {
        AtomicInteger node = new AtomicInteger();
        return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" + nodes.split(",").length + "\n"
                + Stream.of(nodes.split(","))
                        .map(line -> node.incrementAndGet() + " " + line + "\n")
                        .collect(Collectors.joining())
                + "$EndNodes\n$Elements\n" + elements.split(",").length + "\n"
                + Stream.of(elements.split(","))
                        .map(line -> "1 " + line.strip().replaceFirst(" ", " 0 ") + "\n")
                        .collect(Collectors.joining())
                + "$EndElements\n";
    }

    @ParameterizedTest
    @MethodSource("forms")
    void everyFormOfOneGeometryGivesOneCost(String form) {
        Meshes.assertSameMeasures(
                GmshReader.read(FORMS.resolve("41.msh"), note -> {}), GmshReader.read(FORMS.resolve(form), note -> {}));
        assertEquals(cost(FORMS.resolve("41.msh")), cost(FORMS.resolve(form)), 1e-9);
    }

    @Test
    void lineEndsMarksAndUnknownSectionsChangeNothing() throws IOException {
        String text = Files.readString(FORMS.resolve("41.msh"))
                .replace("$Nodes", "$Comments\n$Nodes is below\n$EndComments\n$Nodes");
        for (Charset charset : List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16LE)) {
            Files.writeString(folder.resolve("a.msh"), "\uFEFF" + text.replace("\n", "\r\n"), charset);
            assertEquals(cost(FORMS.resolve("41.msh")), cost(folder.resolve("a.msh")));
        }
        List<String> notes = new ArrayList<>();
        GmshReader.read(FORMS.resolve("41-order3.msh"), notes::add);
        assertTrue(notes.get(0).contains("only their corners"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            0 0 0, 1 0 0, 1 1 0, 0 1 0;          3 1 2 3 4;                 quadrilaterals
            0 0 0, 1 0 0;                        5 1 2 1 2 1 2 1 2;         hexahedra
            0 0 0, 1 0 0, 1 1 1;                 2 1 2 3;                   curved or tilted
            0 0 0, 1 0 0, 2 0 0;                 2 1 2 3;                   degenerate
            0 0 0, 1 0 0, 0 1 0;                 2 1 2 2;                   degenerate
            0 0 0, 1 0 0, 0 1 0, 1 1 0;          2 1 2 3, 2 1 2 4;          folds over
            0 0 0, 1 0 0, 0 1 0, 1 1 0, 0 -1 0;  2 1 2 3, 2 1 2 4, 2 1 2 5; not a manifold
            0 0 0, 1 0 0;                        1 1 2;                     no triangles
            0 0 0, 9 0 0, 0 9 0, 1 1 0, 2 1 0, 1 2 0; 2 1 2 3, 2 4 5 6;     mesh overlap
            0 0 0, 1 0 0, 0 1 0, 1 0 0, 0 1 0;   2 1 2 3, 2 1 4 5;          mesh overlap
            0 0 0, 9 0 0, 0 9 0, 0 0 9, 1 1 1, 2 1 1, 1 2 1; 4 1 2 3 4, 4 1 5 6 7; mesh overlap
            """)
    void refusesByCauseAndSaysWhatToDoInGmsh(String nodes, String elements, String cause) {
        String message = assertThrows(
                        InputException.class,
                        () -> GmshReader.parse(msh(nodes, elements).getBytes(StandardCharsets.UTF_8), note -> {}))
                .getMessage();
        assertTrue(message.contains(cause) && message.toLowerCase(Locale.ROOT).contains("gmsh"), message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            0 0 0, 1 0 0, 0 1 0, 1 0 0, 0 1 0, 1 1 0;         2 1 2 3, 2 4 5 6;          true
            0 0 0, 1 0 0, 0 1 0, 1.00001 0 0, 0 1.00001 0, 1 1 0; 2 1 2 3, 2 4 5 6;      true
            0 0 0, 2 0 0, 0 2 0, 1 1 0, 2 2 0;                2 1 2 3, 2 2 4 5, 2 4 3 5; true
            0 0 0, 2 0 0, 0 2 0, 2 0 0, 0 2 0, 1.1 1.1 0, 2 2 0; 2 1 2 3, 2 4 6 7, 2 6 5 7; true
            0 0 0, 1 0 0, 0 1 0, 0 0 1, 1 0 0, 0 1 0, 0 0 -1; 4 1 2 3 4, 4 1 5 6 7;      true
            0 0 0, 1 0 0, 0 1 0, 1.01 0 0, 0 1.01 0, 1 1 0;   2 1 2 3, 2 4 5 6;          false
            0 0 0, 1 0 0, 0 1 0, 1 1 0;                       2 1 2 3, 2 2 3 4;          false
            """)
    void partsThatTouchWithoutSharedNodesGetANote(String nodes, String elements, boolean touch) {
        List<String> notes = new ArrayList<>();
        GmshReader.parse(msh(nodes, elements).getBytes(StandardCharsets.UTF_8), notes::add);
        assertEquals(touch, notes.toString().matches(".*mesh touch near.*Coherence.*"), notes.toString());
    }

    @ParameterizedTest
    @MethodSource("forms")
    void periodicSidesGetANoteAndASoundMeshNone(String form) throws IOException {
        String text = Files.readString(FORMS.resolve(form), StandardCharsets.ISO_8859_1);
        for (String links : List.of("", "$Periodic\n1\n1 2 4\n0\n0\n$EndPeriodic\n")) {
            List<String> notes = new ArrayList<>();
            GmshReader.parse((text + links).getBytes(StandardCharsets.ISO_8859_1), notes::add);
            notes.removeIf(note -> note.contains("higher order"));
            assertEquals(links.isEmpty() ? 0 : 1, notes.size());
            assertTrue(notes.stream().allMatch(note -> note.contains("periodic")));
        }
    }

    @Test
    void aCountIsCheckedAgainstTheFile() {
        byte[] bytes =
                "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 2000000000 1 9\n".getBytes(StandardCharsets.UTF_8);
        assertTrue(assertThrows(InputException.class, () -> GmshReader.parse(bytes, note -> {}))
                .getMessage()
                .startsWith("line 5"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            0 0 0, 1 0 0, 0 1 0, 9 9 0;                         2 1 2 3;              [y, x]
            0 0 0, 1 0 0, 0 1 0, 1 1 0, 3 0 0, 4 0 0, 3 1 0;    2 1 2 3, 2 2 3 4, 2 5 7 6; [y, x*x]
            0 0 0, 1 0 0, 0 1 0, 0 0 1, 1 1 1;                  4 1 2 3 4, 4 2 3 4 5; [y, z, x]
            """)
    void meshesWithoutInnerVerticesAreMendedAndPartsGetTheirOwnPressure(String nodes, String elements, String field)
            throws IOException {
        Files.writeString(folder.resolve("a.msh"), msh(nodes, elements));
        String data = field.replace(" ", "");
        Study study = Problems.parse(
                ENCLOSED, "mesh.file=" + folder.resolve("a.msh") + " flow.force=" + data + " target.velocity=" + data);
        // The direct solver would report a pressure that is not determined.
        Problems.assertClose(
                Problems.last(study.with(study.solver().with(Method.DIRECT)))
                        .solution()
                        .flow(),
                Problems.last(study).solution().flow(),
                1e-7);
    }

    @Test
    void aWrittenMeshReadsBackWithItsGroups() {
        for (Mesh mesh : List.of(
                Subdivision.uniform(GmshReader.read(FORMS.resolve("22.msh"), note -> {}))
                        .mesh(),
                Meshes.jittered(Shape.CUBE, 2, 1))) {
            GmshWriter.write(folder.resolve("a.msh"), mesh);
            Mesh read = GmshReader.read(folder.resolve("a.msh"), note -> {});
            Meshes.assertSameMeasures(mesh, read);
            assertEquals(mesh.groups().all(), read.groups().all());
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"22.msh", "22-binary.msh", "40.msh", "41.msh", "41-parametric-binary.msh", "41-partitioned.msh"})
    void damagedFilesEndInAMeshOrAClearError(String form) throws IOException {
        Mutations.assertHandled(
                Files.readAllBytes(FORMS.resolve(form)), 1500, bytes -> GmshReader.parse(bytes, note -> {}));
    }
}

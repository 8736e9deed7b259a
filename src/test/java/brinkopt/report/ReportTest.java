package brinkopt.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.Tools;
import brinkopt.adapt.Findings;
import brinkopt.adapt.Step;
import brinkopt.io.Summary;
import brinkopt.io.problem.ProblemFile;
import brinkopt.optimize.SecondOrderCheck.Margin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
    private static final String NAME = "<img src=x>&amp;'%s";

    /** Holds a 2D and a 3D report, moves the sliders of the second, and writes down the titles that then show. */
    private static final String VISIT = """
            <!DOCTYPE html><meta charset="utf-8"><pre></pre>
            <iframe src="2d/report.html"></iframe><iframe src="3d/report.html"></iframe>
            <script>
            const say = text => document.querySelector("pre").append(text + "\\n");
            const titles = page => [...page.querySelectorAll("text[font-weight]")]
                .filter(title => title.getBoundingClientRect().width > 0).map(title => title.textContent).join("|");
            onload = () => {
              const [flat, solid] = [0, 1].map(k => frames[k].document);
              say(`2D: ${flat.querySelector("h1").textContent}, ${flat.images.length} images, ${titles(flat)}`);
              say("opens: " + titles(solid));
              for (const slider of solid.querySelectorAll("[type=range]")) {
                slider.value = 0;
                slider.dispatchEvent(new Event("input", {bubbles: true}));
                say(`${slider.parentNode.querySelector("output").textContent}: ${titles(solid)}`);
              }
            };
            </script>
            """;

    @TempDir
    Path out;

    @Test
    void aBrowserOpensBothReportsWithoutErrorsAndMovesTheSliders() throws IOException {
        Path problem = Files.copy(Path.of("configs/layer.toml"), out.resolve(NAME + ".toml"));
        Run.on("solve", problem, "refinement.steps=3 define.a=x<y&y>x", "--out", out.resolve("2d"))
                .succeeded();
        Run.on("solve", "configs/cube.toml", "mesh.cells=2 refinement.steps=0", "--out", out.resolve("3d"))
                .succeeded();
        String seen = browse(Files.writeString(out.resolve("visit.html"), VISIT));
        assertFalse(seen.contains(":CONSOLE"), seen);
        assertTrue(seen.contains("2D: &lt;img src=x&gt;&amp;amp;'%s, 0 images, Control u|Speed |y| and"), seen);
        assertTrue(seen.contains("opens: " + titles("z = 0.5")), seen);
        for (String place : List.of("x = 0.0556", "y = 0.0556", "z = 0.0556")) {
            assertTrue(seen.contains(place + ": " + titles(place)), seen);
        }
        String page = Files.readString(out.resolve("2d/report.html"));
        assertTrue(page.contains("x&lt;y&amp;y&gt;x") && !page.contains("<script"));
        page += Files.readString(out.resolve("3d/report.html"));
        assertFalse(Pattern.compile("NaN|Infinity|(href|src)='(?!data:)")
                .matcher(page.replaceAll("base64,[\\w+/=]+", ""))
                .find());
    }

    /** Of the pictures of one slice, and the next figure. */
    private static String titles(String place) {
        return ("Control u@Speed |y| and streamlines@Pressure p@Adjoint speed |z|@"
                        + "Velocity along x@Velocity along y@Velocity along z@Residual")
                .replace("@", ", " + place + "|");
    }

    /** The page after its scripts have run, and the browser's log. */
    static String browse(Path page) {
        Optional<String> browser = Stream.of("chromium", "chromium-browser", "google-chrome")
                .filter(name -> Tools.works(name, "--version"))
                .findFirst();
        Tools.require(browser.isPresent(), "Chromium");
        List<String> command = new ArrayList<>(List.of(
                browser.orElseThrow(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--allow-file-access-from-files",
                "--user-data-dir=" + page.resolveSibling("profile"),
                "--enable-logging=stderr",
                "--dump-dom",
                page.toUri().toString()));
        if (System.getProperty("user.name").equals("root")) {
            command.add(1, "--no-sandbox");
        }
        return Tools.run(new ProcessBuilder(command)).succeeded().out();
    }

    @Test
    void theVerdictHasEachWarningAndKeepsFactsApart() throws IOException {
        StringBuilder still = new StringBuilder("x,y,u,v\n");
        for (int k = 0; k < 81; k++) {
            still.append(k % 9 / 8.0 + "," + k / 9 / 8.0 + "," + k % 2 + ",0\n");
        }
        Path data = Files.writeString(out.resolve("<b>.csv"), still);
        Path problem = Files.writeString(out.resolve("p.toml"), Problems.CHANNEL);
        Run.on("solve", problem, "target.noise=0.01 target.file=" + data, "--out", out)
                .succeeded();
        String page = Files.readString(out.resolve("report.html"));
        assertTrue(page.contains("<p class='headline'>The run converged, but the fit is poor."));
        List<String> warnings = paragraphs(page, "warning");
        assertEquals(2, warnings.size(), warnings.toString());
        assertTrue(warnings.get(0).contains("chi-square") && warnings.get(1).contains("&lt;b&gt;.csv: 41 rows have"));
        assertTrue(paragraphs(page, "note").get(0).contains("81 of 81 rows used"));
    }

    @Test
    void aRunThatFailsAfterAStepDoesNotReportSuccess() throws IOException {
        Path problem = Files.writeString(out.resolve("p.toml"), Problems.CHANNEL);
        Run.on("solve", problem, "refinement.steps=0", "--out", out).succeeded();
        assertEquals(List.of("The run converged, with no warning."), headline());
        Run.on("solve", problem, "refinement.steps=1 solver.max_newton_steps=1", "--out", out, "--resume")
                .failed(4);
        assertEquals(List.of("The run did not converge."), headline());
    }

    @ParameterizedTest
    @CsvSource({"1, true, CLEAR", "1, false, DOUBTFUL", "-1, true, DOUBTFUL"})
    void onlyAPositiveAndSettledMarginIsNoWarning(double value, boolean settled, Verdict.Tone tone) {
        ProblemFile file = ProblemFile.parse(out.resolve("p.toml"), Problems.CHANNEL, List.of(), note -> {});
        Step step = Problems.last(file.study());
        Margin margin = new Margin(value, settled, 5);
        Summary summary = new Summary(
                Summary.Status.CONVERGED, null, "", "", Map.of(), step, margin, Findings.NONE, OptionalDouble.empty());
        Verdict verdict =
                Verdict.of(file, summary, List.of(), Bodies.of(file.study().problem(), step.solution()));
        assertEquals(tone, verdict.tone());
        List<String> said = tone == Verdict.Tone.CLEAR ? verdict.findings() : verdict.warnings();
        assertTrue(said.stream().anyMatch(text -> text.endsWith(margin.verdict())));
    }

    private List<String> headline() throws IOException {
        return paragraphs(Files.readString(out.resolve("report.html")), "headline");
    }

    private static List<String> paragraphs(String page, String kind) {
        return Pattern.compile("<p class='" + kind + "'>(.*)</p>")
                .matcher(page)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    @Test
    void anOverlayFitsTheRateOfEachRun() throws IOException {
        Files.writeString(out.resolve("a&b.csv"), "step,ndof,estimator\n0,100,1\n1,400,0.25\n2,1600,0.0625\n");
        Files.writeString(out.resolve("c.csv"), "Step;Ndof;\"estimator\"\n0;100;1\n;;\n1;10000;0,1\n");
        Run.of("overlay", out.resolve("a&b.csv"), out.resolve("c.csv"), "--out", out.resolve("both.html"))
                .succeeded();
        String page = Files.readString(out.resolve("both.html"));
        assertTrue(page.contains("a&amp;b, rate -1.00") && page.contains("c, rate -0.50"));
        Run.of("overlay", "configs/recover.csv").failed(2, "recover.csv", "not a history");
    }
}

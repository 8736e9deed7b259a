package brinkopt.report;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.adapt.Study;
import brinkopt.mesh.Box;
import brinkopt.mesh.Locator;
import brinkopt.mesh.Mesh;
import brinkopt.model.results.Solution;
import brinkopt.model.statistics.EvenGrid;
import brinkopt.model.statistics.Rows;
import brinkopt.report.Streamlines.Point;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

class PicturesTest {
    private static final int GREY = 0xbdbdbd;
    private static final int ZERO = 0xf7f7f7;

    @TempDir
    Path out;

    @Test
    void theStreamlinesOfARotationAreCirclesThatRunWithIt() {
        List<List<Point>> lines = Streamlines.of(200, 200, (x, y) -> new Point(100 - y, x - 100));
        int whole = 0;
        for (List<Point> line : lines) {
            double radius = Math.hypot(line.get(0).x() - 100, line.get(0).y() - 100);
            double angle = 0;
            for (int k = 1; k < line.size(); k++) {
                Point from = line.get(k - 1);
                Point to = line.get(k);
                assertEquals(radius, Math.hypot(to.x() - 100, to.y() - 100), 0.1);
                angle += ((from.x() - 100) * (to.y() - 100) - (from.y() - 100) * (to.x() - 100)) / (radius * radius);
            }
            assertTrue(angle > 0 && angle < 2.2 * Math.PI);
            whole += angle > 1.9 * Math.PI ? 1 : 0;
        }
        assertTrue(whole >= 4 && whole <= 8, whole + " circles");
    }

    @Test
    void pureNoiseHasTheNormalDensityInTheMeasuredComponent() {
        Random random = new Random(1);
        double[] given = new double[200_000];
        Arrays.setAll(given, k -> k % 2 == 0 ? 99 : 0.3 * random.nextGaussian());
        double[] fitted = new double[given.length];
        Arrays.fill(fitted, 0, 1000, Double.NaN);
        double[] densities = Histogram.densities(
                new Residuals("data", 2, given, fitted, List.of(1), new double[] {5, 0.3}, new double[0]), 4);
        for (int bin = 0; bin < densities.length; bin++) {
            double x = 8 * (bin + 0.5) / densities.length - 4;
            assertEquals(Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI), densities[bin], 0.015);
        }
    }

    @Test
    void aPictureShowsTheControlWhereItIsAndDecadesOnALogarithmicScale() throws Exception {
        Path problem = Files.writeString(out.resolve("p.toml"), Problems.CHANNEL);
        Run.on("simulate", problem, "", "--control", "9*(x < 0.5 and y > 0.75)", "--figures", "--out", out)
                .succeeded();
        BufferedImage image = images("control-u.svg").get(0);
        assertEquals(0xfde725, colour(image, 0.25, 0.875));
        assertEquals(0x440154, colour(image, 0.25, 0.125));
        String decades = "10*100^((x > 0.25) + (x > 0.75))";
        Run.on("simulate", problem, "", "--control", decades, "--figures", "--out", out, "--overwrite")
                .succeeded();
        assertEquals(0x21918c, colour(images("control-u.svg").get(0), 0.5, 0.5));
    }

    /** The rows are Poiseuille's flow, which the model can match, but for one that is too slow. */
    @Test
    void rowsShowWhereTheyAreAndAWrongOneShowsInTheDifference() throws Exception {
        StringBuilder rows = new StringBuilder("x,y,u\n");
        Random random = new Random(1);
        for (int k = 0; k < 200; k++) {
            double y = 0.5 * random.nextDouble();
            rows.append(random.nextDouble() + "," + y + "," + 4 * y * (1 - y) + "\n");
        }
        Path data = Files.writeString(out.resolve("rows.csv"), rows + "0.25,0.75,-0.25\n");
        Path problem = Files.writeString(out.resolve("p.toml"), Problems.CHANNEL);
        String overrides = "target.fit=points target.components=[\"x\"] control.alpha=1e3 target.file=" + data;
        Run.on("solve", problem, overrides, "--figures", "--out", out).succeeded();
        List<BufferedImage> panels = images("velocity-along-x.svg");
        int[] wrong = panels.stream()
                .limit(3)
                .mapToInt(image -> colour(image, 0.25, 0.75))
                .toArray();
        assertTrue(!isRed(wrong[0]) && isRed(wrong[1]));
        assertEquals(0x053061, wrong[2], 0x050505);
        for (BufferedImage panel : panels.subList(0, 3)) {
            assertEquals(GREY, colour(panel, 0.75, 0.75));
        }
        for (double x = 0.005; x < 1; x += 0.01) {
            assertEquals(colour(panels.get(0), x, 0.3), colour(panels.get(1), x, 0.3));
            assertEquals(colour(panels.get(0), x, 0.3) == GREY ? GREY : ZERO, colour(panels.get(2), x, 0.3));
        }
        assertTrue(Files.notExists(out.resolve("figures/velocity-along-y.svg")));
    }

    @Test
    void rowsOnAPlaneGetASliceOfTheirOwnWhichTheirBoxesFill() {
        Study study = Problems.config("cube", "mesh.cells=2 refinement.steps=0");
        Mesh mesh = study.problem().mesh();
        double[] positions = {0.25, 0.3, 0.25, 0.75, 0.3, 0.25, 0.25, 0.3, 0.75, 0.75, 0.3, 0.75};
        Rows rows = new Rows(
                positions,
                positions,
                Box.around(3, positions),
                EvenGrid.aligned(new double[] {0.5, 0, 0.5}, Box.around(3, positions)));
        List<View> opening =
                View.of(mesh, false, rows.extent()).stream().filter(View::opens).toList();
        assertEquals(1, opening.size());
        View view = opening.get(0);
        assertEquals("y = 0.3", view.cuts().get(view.openingCut()).place());
        Solution solution = Problems.last(study).solution();
        Section section = new Section(study.problem(), solution, new Locator(mesh), view, 4);
        int[] shown = RowMarks.of(section, rows, row -> row != 1);
        int first = section.firstPixel(view.openingCut());
        assertArrayEquals(
                new int[] {2, 2, 3, 3, 2, 2, 3, 3, 0, 0, -1, -1, 0, 0, -1, -1},
                Arrays.copyOfRange(shown, first, first + 16));
        assertTrue(Arrays.stream(shown, 0, 16).allMatch(row -> row == RowMarks.NONE));
    }

    private static boolean isRed(int colour) {
        return colour >> 16 > (colour & 255);
    }

    /** At a point of the unit square. */
    private static int colour(BufferedImage image, double x, double y) {
        return image.getRGB((int) (x * image.getWidth()), (int) ((1 - y) * image.getHeight())) & 0xffffff;
    }

    private List<BufferedImage> images(String figure) throws Exception {
        NodeList elements = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(out.resolve("figures").resolve(figure).toFile())
                .getElementsByTagName("image");
        List<BufferedImage> images = new ArrayList<>();
        for (int k = 0; k < elements.getLength(); k++) {
            images.add(decode(((Element) elements.item(k)).getAttribute("href")));
        }
        return images;
    }

    private static BufferedImage decode(String link) throws IOException {
        return ImageIO.read(new ByteArrayInputStream(Base64.getDecoder().decode(link.split(",")[1])));
    }
}

package brinkopt;

import static org.junit.jupiter.api.Assertions.assertEquals;

import brinkopt.mesh.Simplex;
import brinkopt.model.results.Solution;
import brinkopt.runtime.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** A smooth porous sample in the unit square or cube, and noisy rows of its flows. */
public final class Media {
    /** Over about a decade and a half. */
    public static final String TRUTH = "2000*exp(sin(4*x+1)*cos(3*y) + 0.7*sin(5*y-2*x))";

    private static final List<String> SIDES = List.of("left", "right", "bottom", "top", "front", "back");

    private Media() {}

    public static double truth(double[] p) {
        return 2000 * Math.exp(Math.sin(4 * p[0] + 1) * Math.cos(3 * p[1]) + 0.7 * Math.sin(5 * p[1] - 2 * p[0]));
    }

    /** A problem file with an experiment along each of the first axes, beside its data. The rows have 2% noise. */
    public static Path sample(Path folder, int d, int cells, int rows, int experiments, long seed) throws IOException {
        StringBuilder text = new StringBuilder("[mesh]\nshape = '" + (d == 2 ? "square" : "cube") + "'\ncells = "
                + cells + "\n[control]\npenalty = 'smooth'\n");
        for (int axis = 0; axis < experiments; axis++) {
            String name = "xyz".substring(axis, axis + 1);
            text.append(Text.format(
                    "[experiment.%s.boundary]\n%s.pressure = 2000\n%s.pressure = 0\n"
                            + "[experiment.%1$s.target]\nfile = '%1$s/velocity.csv'\nfit = 'voxels'\nnoise = 0.02\n",
                    name, SIDES.get(2 * axis), SIDES.get(2 * axis + 1)));
        }
        Path file = Files.writeString(folder.resolve("sample.toml"), text);
        for (int axis = 0; axis < experiments; axis++) {
            String name = "xyz".substring(axis, axis + 1);
            Run.on(
                            "simulate",
                            file,
                            "",
                            "--experiment",
                            name,
                            "--control",
                            TRUTH,
                            "--voxels",
                            "--points",
                            rows,
                            "--noise",
                            0.02,
                            "--seed",
                            seed + axis,
                            "--out",
                            folder.resolve(name),
                            "--overwrite")
                    .succeeded();
        }
        return file;
    }

    /** The root mean square of the error of log₁₀ u at the cells' centroids. */
    public static double error(Solution solution) {
        Simplex simplex = new Simplex(solution.space().mesh());
        double[] squares = new double[solution.control().length];
        Arrays.setAll(
                squares,
                cell -> Math.pow(
                        Math.log10(solution.control()[cell]
                                / truth(simplex.moveTo(cell).centroid())),
                        2));
        return Math.sqrt(solution.space().mean(squares));
    }

    /** Overrides that add plates, taps, a section and error bars to a plane sample. */
    public static List<String> everything(Path folder) throws IOException {
        Files.writeString(folder.resolve("taps.csv"), "x,y,p\n0.1,0.4,1800\n0.9,0.6,200\n");
        return List.of(
                "flow.depth=0.3",
                "experiment.x.target.pressure_file=taps.csv",
                "experiment.x.target.pressure_noise=100",
                "section.a.point=[0.4,0.5]",
                "section.a.normal=[1,0.2]",
                "solver.error_bars=true");
    }

    /** Of two runs with those. The descent ends within a tenth of a standard deviation. */
    public static void assertSameFigures(Path expected, Path actual) throws IOException {
        for (String figure : List.of(
                "/last_step/cost",
                "/last_step/control_norm",
                "/spread",
                "/sections/a/flux",
                "/sections/a/flux_sd",
                "/sections/a/mean_pressure_sd",
                "/experiments/y/boundaries/top/flux_sd")) {
            assertEquals(
                    1,
                    Run.summary(actual).at(figure).asDouble()
                            / Run.summary(expected).at(figure).asDouble(),
                    0.01,
                    figure);
        }
    }
}

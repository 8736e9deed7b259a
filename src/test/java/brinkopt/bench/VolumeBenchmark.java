package brinkopt.bench;

import brinkopt.io.data.Measurements;
import brinkopt.io.data.Treatment;
import brinkopt.io.data.formats.DataOptions;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Stopwatch;
import brinkopt.runtime.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Reads and cleans a volume of 256³ voxels with noise, 1% strays and a wrapped jet, from three NIfTI images. */
public final class VolumeBenchmark {
    private static final int SIDE = 256;
    private static final int HEADER = 352;

    private VolumeBenchmark() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createDirectories(Path.of("out", "benchmark-volume"));
        List<Path> files = new ArrayList<>();
        for (int c = 0; c < 3; c++) {
            files.add(Files.write(folder.resolve(c + ".nii"), image(c)));
        }
        DataOptions options = new DataOptions(
                List.of(),
                List.of(0, 1, 2),
                null,
                null,
                DataOptions.Decimal.AUTO,
                null,
                null,
                DataOptions.Frame.none(3),
                0,
                new double[] {1, 1, 1},
                null,
                Map.of());
        Stopwatch watch = Stopwatch.start();
        Measurements data = Parallel.with(
                Runtime.getRuntime().availableProcessors(),
                () -> Measurements.read(
                        files,
                        options,
                        new Treatment(Treatment.USUAL, Treatment.Axes.USUAL, null, true, new double[3], null),
                        new Notes(System.out::println)));
        System.out.println(Text.format(
                "%d of %d rows used, %.1f s, %.0f MB",
                data.used(),
                data.count(),
                watch.seconds(),
                Memory.peakMegabytes().orElse(Double.NaN)));
        for (Path file : files) {
            Files.delete(file);
        }
    }

    private static byte[] image(int component) {
        ByteBuffer bytes = ByteBuffer.allocate(HEADER + Float.BYTES * SIDE * SIDE * SIDE);
        bytes.putInt(0, 348)
                .putShort(40, (short) 3)
                .putShort(70, (short) 16)
                .putFloat(108, HEADER)
                .put(344, "n+1".getBytes(StandardCharsets.US_ASCII));
        IntStream.of(42, 44, 46).forEach(at -> bytes.putShort(at, (short) SIDE));
        SplittableRandom strays = new SplittableRandom(1);
        SplittableRandom noise = new SplittableRandom(2 + component);
        bytes.position(HEADER);
        for (int k = 0; k < SIDE * SIDE * SIDE; k++) {
            double jet = component == 0
                    ? 1.5 * Math.max(0, 1 - Math.pow(Math.hypot(k / SIDE % SIDE - 128, k / SIDE / SIDE - 128) / 60, 2))
                    : 0;
            double value = strays.nextDouble() < 0.01 ? noise.nextDouble(-1, 1) : jet + 0.03 * noise.nextGaussian();
            bytes.putFloat((float) (value - 2 * Math.rint(value / 2)));
        }
        return bytes.array();
    }
}

package brinkopt;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;

/** Reads binary STL files. */
public final class Surfaces {
    private Surfaces() {}

    /** What a surface encloses. Each edge must be used as often in one direction as in the other. */
    public static double closedVolume(Path file) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
        assertEquals(84 + 50 * bytes.getInt(80), bytes.limit());
        Map<List<Vector3D>, Integer> edges = new HashMap<>();
        double volume = 0;
        for (int at = 96; at < bytes.limit(); at += 50) {
            int first = at;
            List<Vector3D> corners = IntStream.range(0, 3)
                    .map(k -> first + 12 * k)
                    .mapToObj(k -> new Vector3D(
                            bytes.getFloat(k) + 0.0, bytes.getFloat(k + 4) + 0.0, bytes.getFloat(k + 8) + 0.0))
                    .toList();
            for (int k = 0; k < 3; k++) {
                edges.merge(List.of(corners.get(k), corners.get((k + 1) % 3)), 1, Integer::sum);
                edges.merge(List.of(corners.get((k + 1) % 3), corners.get(k)), -1, Integer::sum);
            }
            volume += corners.get(0).dotProduct(corners.get(1).crossProduct(corners.get(2))) / 6;
        }
        assertEquals(Set.of(0), Set.copyOf(edges.values()));
        return volume;
    }
}

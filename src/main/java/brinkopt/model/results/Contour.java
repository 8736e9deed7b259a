package brinkopt.model.results;

import brinkopt.fem.FlowSpace;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Outline;
import brinkopt.mesh.Simplex;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A smooth border for a set that fills a share of each cell: the level, of the mean shares around the vertices, that
 * encloses as much. It is one of the mesh, also where that is turned about an axis.
 *
 * @param values at the vertices
 * @param level near one half for thick sets, and less for those of few cells
 */
public record Contour(Mesh mesh, double[] values, double level) {
    /** The volume may be off by this share. The mesh blurs a set by more. */
    private static final double VOLUME_ERROR = 0.002;

    /** So many find a level far below one cell's share of a vertex. */
    private static final int BISECTIONS = 12;

    public static Contour of(FlowSpace space, double[] shares) {
        Mesh mesh = space.mesh();
        double[] values = new double[mesh.vertexCount()];
        double[] volumes = new double[mesh.vertexCount()];
        Simplex simplex = new Simplex(mesh);
        double volume = 0;
        for (int cell = 0; cell < shares.length; cell++) {
            volume += shares[cell] > 0 ? shares[cell] * simplex.moveTo(cell).volume() : 0;
            for (int k = 0; k <= mesh.dimension(); k++) {
                values[mesh.vertex(cell, k)] += space.volume(cell) * shares[cell];
                volumes[mesh.vertex(cell, k)] += space.volume(cell);
            }
        }
        Arrays.setAll(values, vertex -> values[vertex] / volumes[vertex]);
        double level = 0.5;
        for (int k = 0; k < BISECTIONS; k++) {
            double excess = Outline.of(mesh, values, level).volume() - volume;
            if (Math.abs(excess) <= VOLUME_ERROR * volume) {
                break;
            }
            level += Math.copySign(Math.scalb(0.25, -k), excess);
        }
        return new Contour(mesh, values, level);
    }

    public Outline outline() {
        return Outline.of(mesh, values, level);
    }

    /** The values at a cell's corners. */
    public DoubleStream at(int cell) {
        return IntStream.rangeClosed(0, mesh.dimension()).mapToDouble(k -> values[mesh.vertex(cell, k)]);
    }
}

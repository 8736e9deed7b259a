package brinkopt.fem;

import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.sparse.Csr;
import java.util.Arrays;

/** The P1 matrices that approximate the Schur complement. */
public final class PressureMatrices {
    /** A smaller cosine is taken for rounding noise. */
    private static final double RIGHT_ANGLE = 1e-10;

    private final FlowSpace space;
    private final Mesh mesh;
    private final int size;
    private final CellPattern pattern;

    public PressureMatrices(FlowSpace space) {
        this.space = space;
        this.mesh = space.mesh();
        this.size = mesh.dimension() + 1;
        this.pattern = new CellPattern(mesh.corners(), size, mesh.vertexCount());
    }

    /** factor (p, q). */
    public Csr mass(double factor) {
        Csr mass = pattern.newMatrix();
        double[] local = new double[size * size];
        Arrays.setAll(local, k -> (k / size == k % size ? 2.0 : 1.0) / (size * (size + 1)));
        space.cells().scatter(() -> cell -> pattern.add(cell, factor * space.volume(cell), local, mass.values()));
        return mass;
    }

    /** (κ ∇p, ∇q) for a permeability κ by cell, with a penalty that holds p near zero on outflows. */
    public Csr laplacian(Permeability permeability) {
        Csr laplacian = pattern.newMatrix();
        space.cells().scatter(() -> {
            Simplex simplex = new Simplex(mesh);
            double[] local = new double[size * size];
            return cell -> {
                simplex.moveTo(cell);
                cellLaplacian(permeability, cell, simplex, local);
                for (int facet = 0; facet < size; facet++) {
                    for (int k = 0; space.isOutflow(cell, facet) && k < size; k++) {
                        local[k * size + k] +=
                                k == facet ? 0 : size * permeability.metric(cell, simplex, size - 1, facet, facet);
                    }
                }
                pattern.add(cell, simplex.volume(), local, laplacian.values());
            };
        });
        return laplacian.withoutZeros();
    }

    /** Edges opposite a right angle get an exact zero, so that they do not fill the coarse levels. Rows sum to zero. */
    private void cellLaplacian(Permeability permeability, int cell, Simplex simplex, double[] local) {
        Arrays.fill(local, 0);
        for (int[] edge : Simplex.edges(size - 1)) {
            int a = edge[0];
            int b = edge[1];
            double metric = permeability.metric(cell, simplex, size - 1, a, b);
            double entry = Math.abs(metric)
                            < RIGHT_ANGLE
                                    * permeability.across()[cell]
                                    * Math.sqrt(simplex.metric(a, a) * simplex.metric(b, b))
                    ? 0
                    : metric;
            local[a * size + b] = entry;
            local[b * size + a] = entry;
            local[a * size + a] -= entry;
            local[b * size + b] -= entry;
        }
    }
}

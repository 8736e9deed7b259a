package brinkopt.fem;

import brinkopt.linalg.cpu.HostVector;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.BlockCsr;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Slice;

/**
 * What stands for the Schur complement S = B (ν K)⁻¹ Bᵀ: the pressure's mass matrix over ν, scaled vertex by vertex. A
 * pressure at a wall, or among flat cells, drives less flow than its mass says, on tetrahedra by up to ten times. The
 * diagonal of B diag(ν K)⁻¹ Bᵀ shows by how much. It is right for rough pressures and the mass for smooth ones, so the
 * result has the geometric mean of the two on its diagonal.
 */
public final class ViscousSchur {
    /**
     * The least ratio of that diagonal to the mass, as a share of the typical one. It is for a vertex that no free node
     * surrounds.
     */
    private static final double LEAST = 1e-2;

    private static final int GRAIN = 2048;

    private ViscousSchur() {}

    /** The scaled mass matrix, on the pressure's pattern. */
    public static Csr of(StokesMatrices stokes) {
        Halos halos = stokes.space().halos();
        Csr mass = stokes.pressureMass();
        double[] masses = mass.diagonal();
        double[] scales = diagonal(stokes.divergence(), compliances(stokes));
        double[] totals = new double[2];
        for (int vertex = 0; vertex < scales.length; vertex++) {
            totals[0] += halos.vertices().owns(vertex) ? scales[vertex] : 0;
            totals[1] += halos.vertices().owns(vertex) ? masses[vertex] : 0;
        }
        halos.team().sum(totals);
        double typical = Math.max(totals[0], Double.MIN_NORMAL) / totals[1];
        Parallel.ranges(scales.length, GRAIN, (from, to) -> {
            for (int vertex = from; vertex < to; vertex++) {
                scales[vertex] = Math.sqrt(Math.sqrt(Math.max(LEAST, scales[vertex] / masses[vertex] / typical)));
            }
        });
        halos.vertices().update(new HostVector(Slice.of(scales)));
        Parallel.ranges(scales.length, GRAIN, (from, to) -> {
            for (int vertex = from; vertex < to; vertex++) {
                for (int k = mass.starts()[vertex]; k < mass.starts()[vertex + 1]; k++) {
                    mass.values()[k] *= scales[vertex] * scales[mass.indices()[k]];
                }
            }
        });
        return mass;
    }

    /** diag(ν K)⁻¹, and zero where the velocity is fixed or, on a measured boundary, all but fixed. */
    private static double[] compliances(StokesMatrices stokes) {
        FlowSpace space = stokes.space();
        double[] inverse = space.free();
        int size = space.dimension() + 1;
        for (int facet : space.facets().measured()) {
            for (int i : space.nodesOnFacet(facet % size)) {
                inverse[space.node(facet / size, i)] = 0;
            }
        }

        Parallel.ranges(inverse.length, GRAIN, (from, to) -> {
            for (int node = from; node < to; node++) {
                inverse[node] /= stokes.stiffness().get(node, node);
            }
        });
        space.halos().nodes().update(new HostVector(Slice.of(inverse)));
        return inverse;
    }

    /** That of B C Bᵀ, for a number C at each node. */
    private static double[] diagonal(BlockCsr divergence, double[] compliances) {
        Csr blocks = divergence.blocks();
        double[] values = blocks.values();
        int d = divergence.length();
        double[] diagonal = new double[blocks.rows()];
        Parallel.ranges(diagonal.length, GRAIN, (from, to) -> {
            for (int vertex = from; vertex < to; vertex++) {
                double sum = 0;
                for (int k = blocks.starts()[vertex], end = blocks.starts()[vertex + 1]; k < end; k++) {
                    double square = values[d * k] * values[d * k] + values[d * k + 1] * values[d * k + 1];
                    sum += compliances[blocks.indices()[k]]
                            * (d == 2 ? square : square + values[d * k + 2] * values[d * k + 2]);
                }
                diagonal[vertex] = sum;
            }
        });
        return diagonal;
    }
}

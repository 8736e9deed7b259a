package brinkopt.linalg.direct;

import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;

/**
 * C -= A B on a column-major matrix, for factors that are packed in strips which the tile kernel reads straight
 * through.
 */
final class Tiles {
    /** A front of lower order is done before a second thread would have joined in. */
    private static final int PARALLEL_FROM = 200;

    private Tiles() {}

    /** Tiles may reach past the last row. An odd count of cache lines spreads a row over the cache. */
    static int stride(int rows) {
        return (rows + Kernels.TILE_ROWS) / Kernels.TILE_ROWS * Kernels.TILE_ROWS | Kernels.TILE_ROWS;
    }

    /** Entry k of line i of a factor stands at first + i across + k along. */
    record Lines(double[] source, int first, int across, int along) {
        /** Copies so many lines of this depth, with zeros to fill the last strip. */
        void pack(int count, int depth, int strip, double[] target) {
            for (int i = 0, at = 0; i < count; i += strip) {
                int filled = Math.min(strip, count - i);
                for (int k = 0; k < depth; k++, at += strip) {
                    int from = first + i * across + k * along;
                    for (int r = 0; r < filled; r++) {
                        target[at + r] = source[from + r * across];
                    }
                    for (int r = filled; r < strip; r++) {
                        target[at + r] = 0;
                    }
                }
            }
        }
    }

    /** Packed factors of a square product of this order. */
    record Product(double[] rows, double[] columns, int order, int depth) {
        /** From the square that starts at c[first], or only from the tiles that touch its lower triangle. */
        void subtract(double[] c, int first, int stride, boolean lower) {
            Parallel.ranges(order, order < PARALLEL_FROM ? order : 8 * Kernels.TILE_COLUMNS, (from, to) -> {
                for (int i = lower ? from / Kernels.TILE_ROWS * Kernels.TILE_ROWS : 0;
                        i < order;
                        i += Kernels.TILE_ROWS) {
                    int end = lower ? Math.min(to, i + Kernels.TILE_ROWS) : to;
                    for (int j = from; j < end; j += Kernels.TILE_COLUMNS) {
                        Kernels.FASTEST.subtractTile(
                                rows, i * depth, columns, j * depth, depth, c, first + j * stride + i, stride);
                    }
                }
            });
        }
    }

    /** For each of a list's places, where the run of consecutive places that it is in ends. */
    static int[] runEnds(int[] places) {
        int[] ends = new int[places.length];
        for (int i = places.length - 1; i >= 0; i--) {
            ends[i] = i + 1 < places.length && places[i + 1] == places[i] + 1 ? ends[i + 1] : i + 1;
        }
        return ends;
    }
}

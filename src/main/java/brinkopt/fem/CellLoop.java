package brinkopt.fem;

import brinkopt.mesh.Mesh;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Incidence;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * Threaded loops over the cells. Blocks of consecutive cells are coloured so that those of one colour share no vertex.
 * Sums into nodes then need no locks, and come in the same order for any number of threads.
 */
public final class CellLoop {
    /** Cells a block. In a larger one fewer nodes must be fetched again for another colour. */
    private static final int SMALLEST_BLOCK = 128;

    public static final int LARGEST_BLOCK = 1024;

    /** Blocks grow only while there are so many, to leave each thread some of each colour. */
    private static final int BLOCKS = 192;

    /** Blocks that find none of the 64 colours free come last, one after the other. */
    private static final int SERIAL = Long.SIZE;

    private final int cellCount;
    private final int blockSize;
    private final Incidence blocksOfColour;

    CellLoop(Mesh mesh) {
        cellCount = mesh.cellCount();
        blockSize = Math.max(SMALLEST_BLOCK, Math.min(LARGEST_BLOCK, Integer.highestOneBit(cellCount / BLOCKS)));
        int[] corners = mesh.corners();
        int stride = blockSize * (mesh.dimension() + 1);
        int[] colours = new int[Parallel.chunks(cellCount, blockSize)];
        long[] coloursAtVertex = new long[mesh.vertexCount()];
        for (int block = 0; block < colours.length; block++) {
            int end = Math.min(corners.length, (block + 1) * stride);
            long taken = 0;
            for (int place = block * stride; place < end; place++) {
                taken |= coloursAtVertex[corners[place]];
            }
            colours[block] = Long.numberOfTrailingZeros(~taken);
            for (int place = block * stride; place < end; place++) {
                coloursAtVertex[corners[place]] |= Long.lowestOneBit(~taken);
            }
        }
        blocksOfColour = Incidence.of(colours, SERIAL + 1);
    }

    /** For a body that writes only what belongs to its cell. Each thread asks for its own body. */
    public void each(Supplier<IntConsumer> bodies) {
        Parallel.ranges(cellCount, blockSize, () -> {
            IntConsumer body = bodies.get();
            return (from, to) -> run(body, from / blockSize);
        });
    }

    /** For a body that adds to its cell's nodes. */
    public void scatter(Supplier<IntConsumer> bodies) {
        scatterBlocks(() -> {
            IntConsumer body = bodies.get();
            return (from, to) -> run(body, from / blockSize);
        });
    }

    /** The same for a body that takes a block of cells. */
    public void scatterBlocks(Supplier<Parallel.Range> bodies) {
        Map<Thread, Parallel.Range> bodyOfThread = Collections.synchronizedMap(new HashMap<>());
        scatterBlocks((from, to) -> bodyOfThread
                .computeIfAbsent(Thread.currentThread(), thread -> bodies.get())
                .run(from, to));
    }

    /** The same for one that needs no scratch space. */
    public void scatterBlocks(Parallel.Range body) {
        for (int colour = 0; colour <= SERIAL; colour++) {
            int first = blocksOfColour.start(colour);
            int count = blocksOfColour.end(colour) - first;
            Parallel.ranges(count, colour == SERIAL ? Math.max(count, 1) : 1, (from, to) -> {
                for (int k = first + from; k < first + to; k++) {
                    int cell = blocksOfColour.places()[k] * blockSize;
                    body.run(cell, Math.min(cellCount, cell + blockSize));
                }
            });
        }
    }

    private void run(IntConsumer body, int block) {
        for (int cell = block * blockSize, end = Math.min(cellCount, cell + blockSize); cell < end; cell++) {
            body.accept(cell);
        }
    }
}

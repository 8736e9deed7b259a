package brinkopt.linalg;

import java.util.List;
import java.util.stream.IntStream;

/** How a vector falls into blocks. Each entry belongs to exactly one. */
public record Layout(List<Block> blocks) {
    /** Blocks of one size whose entries take turns, from an offset on. One pass over a matrix can serve them all. */
    public static Layout interleaved(int offset, int size, List<String> names) {
        return new Layout(IntStream.range(0, names.size())
                .mapToObj(k -> new Block(names.get(k), offset + k, names.size(), size))
                .toList());
    }

    public Block block(int index) {
        return blocks.get(index);
    }

    public int size() {
        return blocks.stream().mapToInt(Block::size).sum();
    }

    /** The places of all entries, one block after the other. */
    public IntStream places() {
        return blocks.stream()
                .flatMapToInt(block -> IntStream.range(0, block.size()).map(block::place));
    }

    /** Block k of y becomes factors[k] times that of x. y may be x. */
    public void scale(Backend backend, double[] factors, Vector x, Vector y) {
        for (int k = 0; k < blocks.size(); k++) {
            backend.addBlock(factors[k], block(k), x, 0, block(k), y);
        }
    }
}

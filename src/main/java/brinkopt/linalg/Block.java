package brinkopt.linalg;

/** The entries offset, offset + stride, ... of a vector. Blocks with a stride above one can be interleaved. */
public record Block(String name, int offset, int stride, int size) {
    public int place(int index) {
        return offset + index * stride;
    }

    /** The shortest stretch of a vector that holds this block. */
    public Vector span(Vector x) {
        return x.slice(offset, size == 0 ? 0 : (size - 1) * stride + 1);
    }
}

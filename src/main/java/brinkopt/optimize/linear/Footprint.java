package brinkopt.optimize.linear;

/** The size of a direct solver's factors, what it holds outside the heap, and how often it has factorised. */
public record Footprint(long factorEntries, long nativeBytes, int factorizations) {
    public static final Footprint NONE = new Footprint(0, 0, 0);
}

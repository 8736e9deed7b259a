package brinkopt.optimize.linear;

/** The entries of a solver's factor, and the memory that it holds outside the Java heap. */
public record Footprint(long factorEntries, long nativeBytes) {}

package brinkopt.linalg;

/** What a backend can multiply by: a {@link FixedMatrix} in double precision, or a {@link Rounded} copy of one. */
public interface Sparse {}

package brinkopt.linalg;

/**
 * The entries that one process holds of vectors that a {@link Team} shares: its own, and ghosts of others'. A vector
 * may have any number of interleaved values for each entry. A function has the owners' values in its ghosts, and a
 * residual has zeros there, so the plain inner product of the two counts each entry once.
 */
public interface Halo {
    Halo NONE = new Halo() {};

    default boolean owns(int entry) {
        return true;
    }

    /** The ghosts take their owners' values. */
    default void update(Vector x) {}

    /** Every copy of an entry takes the sum of all its copies. */
    default void addUp(Vector x) {}

    default void dropGhosts(Vector x) {}

    default boolean isShared() {
        return !NONE.equals(this);
    }
}

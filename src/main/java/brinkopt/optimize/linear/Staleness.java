package brinkopt.optimize.linear;

/** What is set up for a drag is kept until that has changed by a factor, which is the larger the dearer the set-up. */
public enum Staleness {
    /** The fine smoother, whose matrix may lag by less than it leaves of an error. */
    SMOOTHER(1.02),

    /** The values of the coarse matrices, the pressure's Laplacian, and the transport. */
    VALUES(1.5),

    /** The Laplacian for a control's response, by the change on a typical cell. Renewing it costs five iterations. */
    RESPONSE(2.5),

    /** Coarsenings, which cost less than a tenth more iterations when they are old, and the norms of the loads. */
    LEVELS(10);

    private final double factor;

    Staleness(double factor) {
        this.factor = factor;
    }

    /** For the ratio of a drag to the one before. */
    public boolean isReached(double ratio) {
        return !(ratio < factor && ratio * factor > 1);
    }
}

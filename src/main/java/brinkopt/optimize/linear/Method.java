package brinkopt.optimize.linear;

import brinkopt.error.ResourceException;
import brinkopt.linalg.direct.Mumps;

/** How Newton systems are solved. */
public enum Method {
    GMRES,
    MINRES,
    /** The embedded multifrontal solver. */
    DIRECT,
    /** The system's MUMPS. */
    MUMPS;

    public boolean isIterative() {
        return this == GMRES || this == MINRES;
    }

    /** Throws a {@link ResourceException} that says what to install, unless the method works here. */
    public void requireInstalled() {
        if (this == MUMPS) {
            Mumps.version();
        }
    }
}

package brinkopt.optimize;

/** What kind of Newton step a solve is taking. */
enum Regime {
    FLOW("flow", "; raise that limit"),
    INERTIA("flow with inertia", "; raise that limit"),
    SEMISMOOTH("semismooth", "; raise that limit"),
    INTERIOR_POINT("interior point", "; the barrier was still falling, so raise that limit"),
    GAUSS_NEWTON("Gauss-Newton", "; raise that limit, or give control.length and control.spread"),
    DESIGN("design", "; raise that limit or solver.tolerance, or lower design.q"),
    DESCENT(
            "line search",
            "; the cost is far from convex, as it is when no admissible flow comes near the target."
                    + " Raise that limit, or try a larger control.alpha or a lower control.upper"),
    ACTIVE_SETS("active sets", "; the active sets were settling, so raise that limit or solver.tolerance");

    final String words;

    /** The end of the message for a solve that ran out of steps here. */
    final String advice;

    Regime(String words, String advice) {
        this.words = words;
        this.advice = advice;
    }
}

package brinkopt.fem;

/** The values that a control may take. The upper end may be infinite. */
public record Interval(double lower, double upper) {
    /** Π(value) = min(b, max(a, value)). */
    public double clamp(double value) {
        return value < lower ? lower : value > upper ? upper : value;
    }

    /** -1 at or below the lower end, 1 at or above the upper one, else 0. */
    public int side(double value) {
        return value <= lower ? -1 : value >= upper ? 1 : 0;
    }

    public boolean isInside(double value) {
        return lower < value && value < upper;
    }
}

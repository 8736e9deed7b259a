package brinkopt.model.statement;

/** The coordinate in which a parameter takes its steps: u itself for a scale of zero, or else log(1 + u/scale). */
public record Mapping(double scale) {
    public static final Mapping IDENTITY = new Mapping(0);

    public double coordinate(double u) {
        return scale > 0 ? Math.log1p(u / scale) : u;
    }
}

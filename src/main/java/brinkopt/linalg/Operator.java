package brinkopt.linalg;

/** A linear map between vectors on one device. */
public interface Operator {
    /** y = A x. The two must not overlap. */
    void apply(Vector x, Vector y);

    Operator transpose();

    /** The product of this operator and one that is applied before it. The vector holds what passes between them. */
    default Operator after(Operator first, Vector between) {
        Operator second = this;
        return new Operator() {
            @Override
            public void apply(Vector x, Vector y) {
                first.apply(x, between);
                second.apply(between, y);
            }

            @Override
            public Operator transpose() {
                return first.transpose().after(second.transpose(), between);
            }
        };
    }
}

package brinkopt.formula;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;

/** A field with a formula for each component. */
public record FormulaField(String name, List<Expression> expressions) implements Field {

    public static FormulaField constant(String name, double... values) {
        Algebra algebra = new Algebra();
        return new FormulaField(
                name, Arrays.stream(values).mapToObj(algebra::constant).toList());
    }

    @Override
    public int components() {
        return expressions.size();
    }

    @Override
    public Sampler sampler(int capacity) {
        return new Tape(expressions).sampler(capacity);
    }

    @Override
    public boolean isZero() {
        return expressions.stream()
                .allMatch(component -> component.constantValue().orElse(1) == 0);
    }

    @Override
    public OptionalDouble constant() {
        return expressions.size() == 1 ? expressions.get(0).constantValue() : OptionalDouble.empty();
    }
}

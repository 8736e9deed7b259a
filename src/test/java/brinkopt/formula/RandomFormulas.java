package brinkopt.formula;

import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Formulas in x and y that use all that the parser knows. */
public final class RandomFormulas {
    /** Each operator and function once. */
    public static final List<String> FORMS = Stream.concat(
                    Stream.of(("x + y; x - y; x * y; x / y; -x; x ^ y; x ^ 3; x ** -2; x < y; x <= y; x > y; x >= y;"
                                    + " x == y; x != y; x and y; x or y; not x; if(x, y, 2); hypot(x, y); log10(x)")
                            .split("; ")),
                    Arrays.stream(Operation.values())
                            .filter(Operation::isFunction)
                            .map(function -> Text.keyword(function) + (function.arity == 1 ? "(x)" : "(x, y)")))
            .toList();

    private static final Pattern OPERAND = Pattern.compile("\\b[xy]\\b");

    private RandomFormulas() {}

    public static String of(Random random, int depth) {
        if (depth == 0) {
            return List.of("x", "y", String.valueOf(random.nextGaussian())).get(random.nextInt(3));
        }
        return OPERAND.matcher(FORMS.get(random.nextInt(FORMS.size())))
                .replaceAll(operand -> "(" + of(random, depth - 1) + ")");
    }
}

package brinkopt.formula;

import brinkopt.runtime.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Expressions as CUDA source that follows kernels/operations.cu. Only operations and numbers go into it: an expression
 * holds none of the text that it was parsed from.
 */
public final class CudaFormulas {
    /** Up to this size a source compiles within seconds; the time grows faster than the size. */
    public static final int MAX_SIZE = 4000;

    /** The compiler inlines a division or a function, as about this many times the code of a sum. */
    public static final int SIZE_OF_FUNCTION = 20;

    private CudaFormulas() {}

    /** Whether these expressions are small enough to be compiled together. What they share counts once. */
    public static boolean fit(List<Expression> roots) {
        int size = 0;
        for (Expression node : Expression.inOrder(roots, Expression::isConstant)) {
            size += node.operation.isFunction() || node.operation == Operation.DIVIDE ? SIZE_OF_FUNCTION : 1;
        }
        return size <= MAX_SIZE;
    }

    /** The function formula::evaluate(x, rows), which sets rows[k] to the expression with key k at the point x. */
    public static String source(SortedMap<Integer, Expression> rows) {
        StringBuilder code = new StringBuilder("namespace formula {\n")
                .append("__device__ inline void evaluate(const double* x, double* rows) {\n");
        Map<Expression, String> terms = new HashMap<>();
        for (Expression node : Expression.inOrder(List.copyOf(rows.values()), known -> false)) {
            if (node.operands.isEmpty()) {
                terms.put(node, node.isConstant() ? literal(node.value) : "x[" + (int) node.value + "]");
            } else {
                String name = "v" + terms.size();
                Stream<String> each = node.operands.stream().map(terms::get);
                // Sums and products have their operands in the order of their making, which other formulas can change.
                String operands = (node.operation == Operation.ADD || node.operation == Operation.MULTIPLY
                                ? each.sorted()
                                : each)
                        .collect(Collectors.joining(", "));
                String function = Text.keyword(node.operation).replace('-', '_');
                code.append("  const double " + name + " = " + function + "(" + operands + ");\n");
                terms.put(node, name);
            }
        }
        rows.forEach((row, root) -> code.append("  rows[" + row + "] = " + terms.get(root) + ";\n"));
        return code.append("}\n}\n").toString();
    }

    /** Hexadecimal, and so exact. */
    private static String literal(double value) {
        return Double.isFinite(value)
                ? Double.toHexString(value)
                : "fromBits(0x" + Long.toHexString(Double.doubleToLongBits(value)) + "ULL)";
    }
}

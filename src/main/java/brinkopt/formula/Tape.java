package brinkopt.formula;

import static java.util.Objects.requireNonNull;

import brinkopt.sparse.Kernels;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;

/**
 * Expressions compiled to a straight list of instructions on registers, each of which holds a value for many points.
 * Every instruction is a short SIMD loop, and a register is used again once its value is dead. A sum takes in a product
 * that nothing else uses, which saves a store. It rounds as the two would.
 */
final class Tape {
    private record Instruction(Operation operation, double value, int target, int[] sources) {}

    private final List<Instruction> constants = new ArrayList<>();
    private final List<Instruction> instructions = new ArrayList<>();
    private final int[] outputs;
    private int registers;

    Tape(List<Expression> roots) {
        List<Expression> nodes = Expression.inOrder(roots, node -> false);
        Map<Expression, Integer> uses = new HashMap<>();
        roots.forEach(root -> uses.merge(root, 1, Integer::sum));
        nodes.forEach(node -> node.operands.forEach(operand -> uses.merge(operand, 1, Integer::sum)));
        Map<Expression, List<Expression>> fused = fuse(nodes, uses);
        Map<Expression, Integer> places = new HashMap<>();
        ToIntFunction<Expression> place = node -> requireNonNull(places.get(node));
        Deque<Integer> free = new ArrayDeque<>();
        for (Expression node : nodes.stream().filter(uses::containsKey).toList()) {
            List<Expression> operands = fused.getOrDefault(node, node.operands);
            int target = node.isConstant() || free.isEmpty() ? registers++ : free.pop();
            int[] sources = operands.stream().mapToInt(place).toArray();
            (node.isConstant() ? constants : instructions)
                    .add(new Instruction(node.operation, node.value, target, sources));
            places.put(node, target);
            for (Expression operand : operands) {
                if (uses.merge(operand, -1, Integer::sum) == 0 && !operand.isConstant()) {
                    free.push(place.applyAsInt(operand));
                }
            }
        }
        outputs = roots.stream().mapToInt(place).toArray();
    }

    /** The operands x, y and z of each x ± y z whose product has no other use. That product is struck from the uses. */
    private static Map<Expression, List<Expression>> fuse(List<Expression> nodes, Map<Expression, Integer> uses) {
        Map<Expression, List<Expression>> fused = new HashMap<>();
        for (Expression node : nodes) {
            int candidates = node.operation == Operation.ADD ? 2 : node.operation == Operation.SUBTRACT ? 1 : 0;
            for (int k = 0; k < candidates && !fused.containsKey(node); k++) {
                Expression term = node.operands.get(1 - k);
                if (term.operation == Operation.MULTIPLY && uses.remove(term, 1)) {
                    fused.put(node, List.of(node.operands.get(k), term.operands.get(0), term.operands.get(1)));
                }
            }
        }
        return fused;
    }

    /** The instructions that each point goes through. */
    int length() {
        return instructions.size();
    }

    Field.Sampler sampler(int capacity) {
        double[][] file = new double[registers][capacity];
        constants.forEach(constant -> Arrays.fill(file[constant.target], constant.value));
        double[] ones = new double[capacity];
        Arrays.fill(ones, 1);
        Instruction[] program = instructions.toArray(new Instruction[0]);
        return (points, count, values) -> {
            for (Instruction instruction : program) {
                execute(instruction, file, ones, points, count);
            }
            for (int c = 0; c < outputs.length; c++) {
                System.arraycopy(file[outputs[c]], 0, values[c], 0, count);
            }
        };
    }

    private static void execute(Instruction instruction, double[][] file, double[] ones, double[][] points, int n) {
        double[] out = file[instruction.target];
        int[] sources = instruction.sources;
        if (instruction.operation == Operation.COORDINATE) {
            System.arraycopy(points[(int) instruction.value], 0, out, 0, n);
            return;
        }
        double[] a = file[sources[0]];
        double[] b = file[sources[sources.length - 1]];
        switch (instruction.operation) {
            case ADD, SUBTRACT ->
                Kernels.FASTEST.addProduct(
                        a,
                        instruction.operation == Operation.ADD ? 1 : -1,
                        b,
                        sources.length == 3 ? file[sources[1]] : ones,
                        out,
                        n);
            case MULTIPLY -> Kernels.FASTEST.product(a, 0, b, 0, out, n);
            case DIVIDE -> divide(a, b, out, n);
            case MIN, MAX -> extreme(instruction.operation == Operation.MIN, a, b, out, n);
            case SIN -> Sines.sin(a, out, n);
            case COS -> Sines.cos(a, out, n);
            case SELECT -> select(a, file[sources[1]], b, out, n);
            default -> apply(instruction.operation, a, b, out, n);
        }
    }

    private static void divide(double[] a, double[] b, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = a[i] / b[i];
        }
    }

    /** Math's own functions take longer, and are needed only for NaN and the sign of zero. */
    private static void extreme(boolean least, double[] a, double[] b, double[] out, int n) {
        double[] ifLess = least ? a : b;
        double[] ifMore = least ? b : a;
        for (int i = 0; i < n; i++) {
            out[i] = a[i] < b[i]
                    ? ifLess[i]
                    : a[i] > b[i] ? ifMore[i] : least ? Math.min(a[i], b[i]) : Math.max(a[i], b[i]);
        }
    }

    private static void select(double[] condition, double[] a, double[] b, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Operation.select(condition[i], a[i], b[i]);
        }
    }

    private static void apply(Operation operation, double[] a, double[] b, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = operation.apply(a[i], b[i]);
        }
    }
}

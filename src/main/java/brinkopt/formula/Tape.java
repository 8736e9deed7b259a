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
 * Every instruction is a short SIMD loop, and a register is used again once its value is dead.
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
        Map<Expression, Integer> places = new HashMap<>();
        ToIntFunction<Expression> place = node -> requireNonNull(places.get(node));
        Deque<Integer> free = new ArrayDeque<>();
        for (Expression node : nodes) {
            int target = node.isConstant() || free.isEmpty() ? registers++ : free.pop();
            int[] sources = node.operands.stream().mapToInt(place).toArray();
            (node.isConstant() ? constants : instructions)
                    .add(new Instruction(node.operation, node.value, target, sources));
            places.put(node, target);
            for (Expression operand : node.operands) {
                if (uses.merge(operand, -1, Integer::sum) == 0 && !operand.isConstant()) {
                    free.push(place.applyAsInt(operand));
                }
            }
        }
        outputs = roots.stream().mapToInt(place).toArray();
    }

    /** The operations done for each point. */
    int length() {
        return instructions.size();
    }

    Field.Sampler sampler(int capacity) {
        double[][] file = new double[registers][capacity];
        constants.forEach(constant -> Arrays.fill(file[constant.target], constant.value));
        Instruction[] program = instructions.toArray(new Instruction[0]);
        return (points, count, values) -> {
            for (Instruction instruction : program) {
                execute(instruction, file, points, count);
            }
            for (int c = 0; c < outputs.length; c++) {
                System.arraycopy(file[outputs[c]], 0, values[c], 0, count);
            }
        };
    }

    private static void execute(Instruction instruction, double[][] file, double[][] points, int n) {
        double[] out = file[instruction.target];
        int[] sources = instruction.sources;
        if (instruction.operation == Operation.COORDINATE) {
            System.arraycopy(points[(int) instruction.value], 0, out, 0, n);
            return;
        }
        double[] a = file[sources[0]];
        double[] b = file[sources[sources.length - 1]];
        switch (instruction.operation) {
            case ADD -> Kernels.FASTEST.sum(a, 1, b, out, n);
            case SUBTRACT -> Kernels.FASTEST.sum(a, -1, b, out, n);
            case MULTIPLY -> Kernels.FASTEST.product(a, 0, b, 0, out, n);
            case DIVIDE -> divide(a, b, out, n);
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

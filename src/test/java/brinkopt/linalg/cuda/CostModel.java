package brinkopt.linalg.cuda;

import brinkopt.Problems;
import brinkopt.adapt.Column;
import brinkopt.adapt.Figures;
import brinkopt.adapt.Study;
import brinkopt.linalg.Backend;
import brinkopt.linalg.LinearCase;
import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** Prints the tables of docs/gpu.md from the stand-ins' trace. src/test/cuda/tables runs it. */
public final class CostModel {
    /** A card's bytes a second, and its operations a second in the two precisions. */
    private record Limits(double bandwidth, double singles, double doubles) {
        double seconds(Traced kernel) {
            return Math.max(
                    kernel.bytes().moved() / bandwidth,
                    kernel.singleOperations() / singles + kernel.doubleOperations() / doubles);
        }
    }

    private static final Limits H100 = new Limits(3.35e12, 67e12, 67e12 / 2);
    private static final Limits RTX_4090 = new Limits(1.0e12, 82.6e12, 82.6e12 / 64);
    private static final double MILLION = 1e6;

    private CostModel() {}

    public static void main(String[] arguments) {
        StandIns.load();
        StandIns.set("trace", 1);
        printSectors();
        System.out.println("\n| solve | unknowns | iterations | kernels | kB an unknown | single operations an unknown"
                + " | double | H100 | RTX 4090 |\n|" + " --- |".repeat(9));
        printSolve("l-shape", 12);
        printSolve("cube", 6);
    }

    private static void printSectors() {
        Map<String, String[]> rows = new TreeMap<>();
        List<String> meshes = List.of("obstacle", "duct");
        for (int k = 0; k < 2 * meshes.size(); k++) {
            try (Backend card = CudaBackend.open(0)) {
                Study study = Problems.config(meshes.get(k % 2), "control.alpha=1e-3");
                LinearCase system = new LinearCase(card, study, k < 2 ? Method.GMRES : Method.MINRES);
                for (Traced kernel : Traced.inTheLoopOf(system)) {
                    String name = "`" + kernel.kernel() + "`" + (kernel.name().contains("SINGLE=1") ? ", single" : "");
                    rows.computeIfAbsent(name, key -> new String[] {"", "", "", ""})[k] =
                            Text.format("%.0f (%.0f)", 100 * kernel.askedShare(), 100 * kernel.distinctShare());
                }
            }
        }
        System.out.println("| kernel | GMRES, 2D | GMRES, 3D | MINRES, 2D | MINRES, 3D |\n|" + " --- |".repeat(5));
        rows.forEach((name, cells) -> System.out.println("| " + name + " | " + String.join(" | ", cells) + " |"));
    }

    /** All kernels of one mesh: the set-up, the Newton steps and the estimators. */
    private static void printSolve(String name, int cells) {
        Study study = Problems.config(name, "refinement.steps=0 mesh.cells=" + cells);
        List<Figures> solved = new ArrayList<>();
        List<Traced> kernels = Traced.during(
                () -> solved.add(Problems.run(study, StandIns.CUDA, 1).get(0).figures()));
        double unknowns = solved.get(0).get(Column.NDOF);
        System.out.println(Text.format(
                "| %s %d | %,.0f | %.0f | %,.0f | %.0f | %,.0f | %,.0f | %.0f ms | %.0f ms |",
                name,
                cells,
                unknowns,
                solved.get(0).get(Column.LINEAR_ITERATIONS),
                sum(kernels, Traced::launches),
                sum(kernels, kernel -> kernel.bytes().moved()) / unknowns / 1e3,
                sum(kernels, Traced::singleOperations) / unknowns,
                sum(kernels, Traced::doubleOperations) / unknowns,
                1e3 * sum(kernels, H100::seconds) * MILLION / unknowns,
                1e3 * sum(kernels, RTX_4090::seconds) * MILLION / unknowns));
    }

    private static double sum(List<Traced> kernels, ToDoubleFunction<Traced> count) {
        return kernels.stream().mapToDouble(count).sum();
    }
}

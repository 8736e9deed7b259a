package brinkopt.bench;

import brinkopt.Problems;
import brinkopt.adapt.Column;
import brinkopt.adapt.Figures;
import brinkopt.adapt.Study;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Solves the channel and the L-shape over α, b and both schemes, and counts steps and iterations. */
public final class RobustnessSweep {
    private RobustnessSweep() {}

    public static Study study(String name, double alpha, double upper, String scheme) {
        return Problems.config(
                name,
                (name.equals("l-shape") ? "mesh.cells=8" : "") + " refinement.steps=0 control.lower=0 control.alpha="
                        + alpha + " control.upper=" + upper + " discretization.scheme=" + scheme);
    }

    /** An argument is a pattern for the cases to run, such as "obstacle.*1e-10". */
    public static void main(String[] arguments) {
        System.out.println("problem scheme alpha upper newton linear cost");
        for (String name : List.of("obstacle", "l-shape")) {
            for (String scheme : List.of("fully-discrete", "semidiscrete")) {
                for (String alpha : List.of("1e-10", "1e-8", "1e-6", "1e-4", "1e-2", "1")) {
                    for (String upper : List.of("5", "1e2", "1e4", "1e6")) {
                        String label = String.join(" ", name, scheme, alpha, upper);
                        if (arguments.length == 0
                                || Pattern.compile(arguments[0]).matcher(label).find()) {
                            Study study = study(name, Double.parseDouble(alpha), Double.parseDouble(upper), scheme);
                            System.out.println(label + run(study));
                        }
                    }
                }
            }
        }
    }

    private static String run(Study study) {
        Figures figures = Problems.last(study).figures();
        return " "
                + Stream.of(Column.NEWTON_ITERATIONS, Column.LINEAR_ITERATIONS, Column.COST)
                        .map(figures::text)
                        .collect(Collectors.joining(" "));
    }
}

package brinkopt.cli;

import brinkopt.adapt.Column;
import brinkopt.adapt.Figures;
import brinkopt.adapt.Heartbeat;
import brinkopt.adapt.Refinement;
import brinkopt.runtime.Text;
import java.io.PrintWriter;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Prints a row for each step and, on a terminal, a progress bar below the last row. Without one, a long solve leaves
 * notes.
 */
final class StepTable {
    private static final int BAR = 10;

    /** A line that wraps cannot be written over. */
    private static final int WIDTH = 79;

    private record Shown(Column column, String title, int width, String format) {}

    private static final List<Shown> COLUMNS = List.of(
            new Shown(Column.STEP, "step", 4, ".0f"),
            new Shown(Column.CELLS, "cells", 9, ".0f"),
            new Shown(Column.NDOF, "ndof", 10, ".0f"),
            new Shown(Column.NEWTON_ITERATIONS, "newton", 7, ".0f"),
            new Shown(Column.LINEAR_ITERATIONS, "linear", 7, ".0f"),
            new Shown(Column.COST, "cost", 16, ".8e"),
            new Shown(Column.ESTIMATOR, "estimator", 11, ".3e"),
            new Shown(Column.ERROR, "error", 11, ".3e"),
            new Shown(Column.EFFECTIVITY, "effectivity", 12, ".2f"),
            new Shown(Column.SECONDS_TOTAL, "seconds", 9, ".2f"));

    private final PrintWriter out;
    private final Refinement refinement;

    @SuppressWarnings("SystemConsoleNull") // The launcher picks the console that is null without a terminal.
    private final boolean terminal = System.console() != null;

    private @Nullable Figures first;
    private final Heartbeat heartbeat;
    private String bar = "";
    private int barLength;

    StepTable(PrintWriter out, Refinement refinement, Consumer<String> notes) {
        heartbeat = new Heartbeat(notes, Heartbeat.SECONDS);
        this.out = out;
        this.refinement = refinement;
    }

    void add(Figures row) {
        heartbeat.reset();
        clearProgress();
        List<Shown> columns =
                COLUMNS.stream().filter(shown -> row.has(shown.column)).toList();
        if (first == null) {
            first = row;
            out.println(columns.stream()
                    .map(shown -> Text.format("%" + shown.width + "s", shown.title))
                    .collect(Collectors.joining()));
        }
        out.println(columns.stream()
                .map(shown -> Text.format("%" + shown.width + shown.format, row.get(shown.column)))
                .collect(Collectors.joining()));
        if (terminal && !refinement.endsAt(row)) {
            double done = progress(first, row);
            bar = Text.format("[%-" + BAR + "s] %3.0f%% ", "#".repeat((int) (done * BAR)), 100 * done);
            standing("step " + (row.step() + 1));
        }
    }

    /** Shows where the present solve stands. */
    void standing(String text) {
        if (!terminal) {
            heartbeat.accept(text);
            return;
        }
        clearProgress();
        String line = (bar + text).substring(0, Math.min(WIDTH, bar.length() + text.length()));
        barLength = line.length();
        out.print(line);
        out.flush();
    }

    void clearProgress() {
        if (barLength > 0) {
            out.print("\r" + " ".repeat(barLength) + "\r");
            out.flush();
            barLength = 0;
        }
    }

    /** How far the run is towards the nearest of its three ends; sizes and estimators on a logarithmic scale. */
    private double progress(Figures start, Figures now) {
        double bySize = refinement.maxNdof() == Long.MAX_VALUE
                ? 0
                : share(start, now, Column.NDOF, (double) refinement.maxNdof());
        double byEstimator =
                refinement.tolerance() == 0 ? 0 : share(start, now, Column.ESTIMATOR, refinement.tolerance());
        return Math.min(1, Math.max((now.step() + 1.0) / (refinement.steps() + 1), Math.max(bySize, byEstimator)));
    }

    private static double share(Figures start, Figures now, Column column, double goal) {
        return Math.log(now.get(column) / start.get(column)) / Math.log(goal / start.get(column));
    }
}

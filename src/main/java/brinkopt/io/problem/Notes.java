package brinkopt.io.problem;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Passes on what is said while a problem is read, and keeps it for the report. */
public final class Notes implements Consumer<String> {
    private final Consumer<String> listener;
    private final List<String> warnings = new ArrayList<>();
    private final List<String> facts = new ArrayList<>();

    Notes(Consumer<String> listener) {
        this.listener = listener;
    }

    /** Something was assumed, left out or looks wrong, so the user should check it. */
    @Override
    public void accept(String warning) {
        warnings.add(warning);
        listener.accept(warning);
    }

    /** Something is good to know, and no reason for doubt. */
    void inform(String fact) {
        facts.add(fact);
        listener.accept(fact);
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    public List<String> facts() {
        return List.copyOf(facts);
    }
}

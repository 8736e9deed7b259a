package brinkopt.runtime;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Passes on what is said while a problem is read, and keeps it for the report. Each thing is said once. */
public final class Notes implements Consumer<String> {
    private final Consumer<String> listener;
    private final String subject;
    private final Set<String> warnings;
    private final Set<String> facts;

    public Notes(Consumer<String> listener) {
        this(listener, "", new LinkedHashSet<>(), new LinkedHashSet<>());
    }

    private Notes(Consumer<String> listener, String subject, Set<String> warnings, Set<String> facts) {
        this.listener = listener;
        this.subject = subject;
        this.warnings = warnings;
        this.facts = facts;
    }

    public static Notes unheard() {
        return new Notes(note -> {});
    }

    /** The same notes, each of which starts with a file's name. */
    public Notes about(Object file) {
        return new Notes(listener, file + ": ", warnings, facts);
    }

    /** Something was assumed, left out or looks wrong, so the user should check it. */
    @Override
    public void accept(String warning) {
        say(warnings, warning);
    }

    /** Something is good to know, and no reason for doubt. */
    public void inform(String fact) {
        say(facts, fact);
    }

    private void say(Set<String> said, String text) {
        if (said.add(subject + text)) {
            listener.accept(subject + text);
        }
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    public List<String> facts() {
        return List.copyOf(facts);
    }
}

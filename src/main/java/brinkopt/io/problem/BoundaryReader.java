package brinkopt.io.problem;

import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import brinkopt.model.statement.BoundaryCondition;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads the sections under boundary, and refuses conditions that contradict each other. */
record BoundaryReader(
        Document document,
        Mesh mesh,
        Problem.@Nullable Target target,
        Function<Setting, Field> vectors,
        Function<Setting, Field> scalars) {
    /** Stands for every facet that no other section names, unless the mesh has a group of that name. */
    private static final String REST = "all";

    private static final List<String> KEYS = List.of("outflow", "velocity", "pressure", "slip", "measured");

    List<BoundaryCondition> read() {
        List<BoundaryCondition> conditions = new ArrayList<>();
        for (String name : document.names("boundary")) {
            BitSet labels = isRest(name) ? rest() : labels(name);
            BoundaryCondition condition = condition(name, labels);
            if (condition != null && labels.isEmpty()) {
                throw any(name)
                        .error("every facet is named by another section, even if that is empty;"
                                + " delete those that this one is meant for");
            }
            if (condition == null && isRest(name) && !labels.isEmpty()) {
                conditions.add(0, new BoundaryCondition(name, labels, BoundaryCondition.Kind.WALL, null));
            }
            if (condition != null) {
                conditions.forEach(other -> requireCompatible(condition, other));
                conditions.add(condition);
            }
        }
        return conditions;
    }

    private Setting key(String name, String key) {
        return document.get(List.of("boundary", name, key));
    }

    /** A key of the section, for the place in a message. */
    private Setting any(String name) {
        return KEYS.stream()
                .map(key -> key(name, key))
                .filter(Setting::isGiven)
                .findFirst()
                .orElse(key(name, "velocity"));
    }

    private boolean isRest(String name) {
        return name.equals(REST)
                && mesh.groups().find(mesh.dimension() - 1, name).isEmpty();
    }

    private BitSet rest() {
        BitSet labels = mesh.boundaryLabels();
        document.names("boundary").stream()
                .filter(name -> !isRest(name))
                .map(this::labels)
                .forEach(labels::andNot);
        return labels;
    }

    private BitSet labels(String name) {
        int dimension = mesh.dimension() - 1;
        BitSet labels = mesh.groups()
                .find(dimension, name)
                .orElseThrow(() -> any(name)
                        .error("unknown boundary name " + Text.quote(name)
                                + mesh.groups().hint(dimension, name)));
        labels.and(mesh.boundaryLabels());
        if (labels.isEmpty()) {
            throw any(name).error("the group lies inside the domain, and conditions hold only on its boundary");
        }
        return labels;
    }

    /** Null for a wall. */
    private @Nullable BoundaryCondition condition(String name, BitSet labels) {
        Setting velocity = key(name, "velocity");
        Setting pressure = key(name, "pressure");
        Setting outflow = key(name, "outflow");
        Setting slip = key(name, "slip");
        boolean open = (outflow.isGiven() && outflow.flag()) || pressure.isGiven();
        if (open && velocity.isGiven()) {
            throw velocity.error("a boundary has a velocity or " + (pressure.isGiven() ? "a pressure" : "is an outflow")
                    + ", not both");
        }
        Setting measured = key(name, "measured");
        if (measured.isGiven() && measured.flag()) {
            if (open || velocity.isGiven() || (slip.isGiven() && slip.flag())) {
                throw measured.error(
                        "its velocity is fitted, so it has no velocity, pressure, outflow or slip of its own");
            }
            if (target == null || target.measured() == null) {
                throw measured.error(
                        "the velocity there comes from fitting a target.file, which a simulation or a formula lacks;"
                                + " give the boundary a velocity");
            }
            return new BoundaryCondition(name, labels, BoundaryCondition.Kind.MEASURED, null);
        }
        if (slip.isGiven() && slip.flag()) {
            if (open || velocity.isGiven()) {
                throw slip.error("nothing flows through a slip boundary, so it has no velocity, pressure or outflow");
            }
            return new BoundaryCondition(name, labels, BoundaryCondition.Kind.SLIP, null);
        }
        if (open) {
            return new BoundaryCondition(
                    name, labels, BoundaryCondition.Kind.OPEN, pressure.isGiven() ? scalars.apply(pressure) : null);
        }
        return velocity.isGiven()
                ? new BoundaryCondition(name, labels, BoundaryCondition.Kind.VELOCITY, vectors.apply(velocity))
                : null;
    }

    /** Of two velocities the later holds. */
    private void requireCompatible(BoundaryCondition condition, BoundaryCondition other) {
        if (!other.labels().intersects(condition.labels())) {
            return;
        }
        String shared = "shares facets with " + Text.quote(other.name());
        if (condition.kind() != other.kind()) {
            List<BoundaryCondition.Kind> kinds = List.of(condition.kind(), other.kind());
            throw any(condition.name())
                    .error(shared + ", and only one of the two "
                            + (kinds.contains(BoundaryCondition.Kind.OPEN)
                                    ? "is an outflow"
                                    : kinds.contains(BoundaryCondition.Kind.SLIP)
                                            ? "lets the flow slip"
                                            : "is measured"));
        }
        if (condition.pressure() != null || other.pressure() != null) {
            throw any(condition.name()).error(shared + ", and a facet can have only one pressure");
        }
    }
}

package brinkopt.cli;

import brinkopt.adapt.MemoryEstimate;
import brinkopt.adapt.Stage;
import brinkopt.adapt.Study;
import brinkopt.fem.FlowSpace;
import brinkopt.io.problem.ProblemFile;
import brinkopt.mesh.Box;
import brinkopt.mesh.Groups;
import brinkopt.mesh.Mesh;
import brinkopt.model.results.Coverage;
import brinkopt.model.results.Reynolds;
import brinkopt.model.statement.BoundaryCondition;
import brinkopt.model.statement.BoundaryValues;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import picocli.CommandLine.Command;

/** brinkopt check. */
@Command(
        name = "check",
        description = "Reads the problem, its mesh and its data, and describes them without solving.",
        footer = {"", "Example:", "  brinkopt check configs/recover.toml"})
final class CheckCommand extends ProblemCommand {
    @Override
    void note(String text) {
        line("note", text);
    }

    @Override
    int execute() {
        Study study = ProblemFile.readAny(file, overrides, this::note).study();
        Problem problem = study.problem();
        Mesh mesh = problem.mesh();
        int d = mesh.dimension();
        line(
                "mesh",
                mesh.cellCount() + (d == 2 ? " triangles, " : " tetrahedra, ") + mesh.vertexCount() + " vertices, "
                        + mesh.boundaryFacets().length + " boundary facets");
        line(
                "measure",
                Text.format("%.10g, from %s", mesh.measure(), Box.around(mesh).describe()));
        mesh.groups().all().forEach(group -> line("group", describe(mesh, group)));
        Stage first = Stage.first(study);
        study.experiments().forEach((name, own) -> {
            if (!name.isEmpty()) {
                line("experiment", name);
            }
            describeFlow(own, first.spaces().get(study.names().indexOf(name)));
        });
        describeSize(study, first);
        return 0;
    }

    private void describeFlow(Problem problem, FlowSpace space) {
        for (BoundaryCondition condition : problem.flow().boundary()) {
            line("boundary", Text.quote(condition.name()) + " " + condition.describe());
        }
        line("boundary", (problem.flow().boundary().isEmpty() ? "all" : "any other part") + " is a wall without slip");

        if (space.isAxisymmetric()) {
            line(
                    "axis",
                    space.facets().where(space.facets()::isAxis).length
                            + " facets lie on it, and the turned mesh has the volume " + Text.number(space.measure()));
        }
        List<BoundaryValues.Flux> fluxes = new BoundaryValues(problem, space).fluxes();
        for (int part = 0; part < Math.min(fluxes.size(), 20); part++) {
            BoundaryValues.Flux flux = fluxes.get(part);
            line(
                    "net flux",
                    Text.number(flux.net()) + " (" + Text.number(flux.inward()) + " in, " + Text.number(flux.outward())
                            + " out)"
                            + (space.modes().isEnclosed(part) ? ", enclosed" : ", which the outflow balances")
                            + (fluxes.size() > 1 ? ", in part " + (part + 1) + " of " + fluxes.size() : ""));
        }
        if (problem.flow().density() > 0) {
            Reynolds reynolds = Reynolds.ofData(problem, space);
            line("inertia", reynolds.describe());
            reynolds.warning().ifPresent(text -> line("warning", text));
        }
        Coverage shares = Coverage.of(problem, space);
        line("observed", Text.format("%.1f%% of the domain", 100 * shares.observed()));
        line("controlled", Text.format("%.1f%% of the domain", 100 * shares.controlled()));
    }

    private void describeSize(Study study, Stage first) {
        FlowSpace space = first.space();
        Mesh mesh = study.problem().mesh();
        int d = mesh.dimension();
        int added = space.mesh().cellCount() - mesh.cellCount();
        line(
                "unknowns",
                first.ndof()
                        + (added == 0 ? "" : ", after " + added / d + " cells were split to determine the pressure"));
        line(
                "memory",
                "about " + Memory.describe((double) MemoryEstimate.bytes(study, space))
                        + " on this mesh with an iterative solver, of " + Memory.describe((double) Memory.limit())
                        + "; it grows with the unknowns, and a small alpha can take twice as much");
    }

    private static String describe(Mesh mesh, Groups.Group group) {
        BitSet labels = mesh.groups().labels(group);
        String name = group.number() + (group.name().isEmpty() ? "" : " " + Text.quote(group.name())) + ": ";
        if (group.dimension() == mesh.dimension()) {
            return name + Arrays.stream(mesh.cellLabels()).filter(labels::get).count() + " cells";
        }
        long outer = Arrays.stream(mesh.boundaryFacets())
                .filter(facet -> labels.get(mesh.facetLabels()[facet]))
                .count();
        long inner = (Arrays.stream(mesh.facetLabels()).filter(labels::get).count() - outer) / 2;
        return name + outer + " boundary facets" + (inner == 0 ? "" : " and " + inner + " inner ones");
    }

    private void line(String topic, String text) {
        out().println(Text.format("%-11s %s", topic, text));
    }
}

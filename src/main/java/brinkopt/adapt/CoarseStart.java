package brinkopt.adapt;

import static java.util.Objects.requireNonNull;

import brinkopt.error.ConvergenceException;
import brinkopt.error.InputException;
import brinkopt.fem.Discretization;
import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Scheme;
import brinkopt.fem.Transfer;
import brinkopt.linalg.Backend;
import brinkopt.mesh.Collapse;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.Reynolds;
import brinkopt.model.statement.BoundaryValues;
import brinkopt.model.statement.Problem;
import brinkopt.optimize.Effort;
import brinkopt.optimize.Guess;
import brinkopt.optimize.Optimizer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a start for a fast flow or a design on coarser meshes, and for a vessel in its rows. The continuation in the
 * density takes tens of Newton steps, and so
 * it is done where those are cheap. Each finer mesh then takes a few. Stabilisation keeps the coarse flows smooth.
 */
final class CoarseStart {
    /** Below this Reynolds number Newton's method gets from Stokes's flow to the solution in a few steps. */
    private static final double FAST = 100;

    /** By dimension: a mesh with fewer cells is cheap, and a coarser one would miss the flow. */
    private static final int[] FEWEST_CELLS = {4000, 8000};

    /** A mesh that keeps more than this share of the cells is not worth a solve. */
    private static final double MOST_KEPT = 0.5;

    /** By dimension, the fewest cells that a design is begun on, and the residual that ends it there. */
    private static final int[] FEWEST_OF_DESIGN = {2500, 12_000};

    private static final double ROUGH_DESIGN = 5e-3;

    private CoarseStart() {}

    /** For each experiment on the first mesh, or for none. */
    static List<Guess> of(Study study, Stage stage, Backend backend, Effort effort) {
        if (study.problem().control().design() != null) {
            return ofDesign(study, stage, backend, effort);
        }
        if (study.problem().lumen() != null) {
            return IntStream.range(0, stage.spaces().size())
                    .mapToObj(
                            k -> ofRows(study.problems().get(k), stage.spaces().get(k)))
                    .toList();
        }
        List<Guess> guesses = new ArrayList<>();
        for (int k = 0; k < stage.spaces().size(); k++) {
            Guess guess = of(
                    new Study(study.problems().get(k), study.discretization(), study.refinement(), study.solver()),
                    stage.spaces().get(k),
                    backend,
                    effort);
            if (guess == null) {
                return List.of();
            }
            guesses.add(guess);
        }
        return guesses;
    }

    /** Null if the flow is slow, the mesh small, or no flow was found on the coarser one. */
    static @Nullable Guess of(Study study, FlowSpace space, Backend backend, Effort effort) {
        if (study.problem().flow().density() == 0 || !isLarge(space)) {
            return null;
        }
        // Where forces or pressures drive the flow, its speed is not known.
        double number = Reynolds.ofData(study.problem(), space).number();
        return number > 0 && number < FAST ? null : guess(study, space, backend, effort);
    }

    /** The continuation in q runs on the coarsest mesh that still shows channels, and only as far as a start needs. */
    private static List<Guess> ofDesign(Study study, Stage stage, Backend backend, Effort effort) {
        Mesh fine = stage.space().mesh();
        Mesh mesh = fine;
        int d = fine.dimension();
        while (mesh.cellCount() >> d >= FEWEST_OF_DESIGN[d - 2]) {
            Mesh coarser = coarser(mesh, effort);
            if (coarser == null) {
                break;
            }
            mesh = coarser;
        }
        if (mesh.equals(fine)) {
            return List.of();
        }
        Study rough = study.with(study.solver().within(ROUGH_DESIGN));
        try (Backend scope = backend.scope();
                MeshSolve solve = MeshSolve.of(rough, Stage.on(rough, mesh), scope, effort)) {
            return stage.startingFrom(solve.solutions()).guesses();
        } catch (ConvergenceException | InputException e) {
            return List.of();
        }
    }

    private static @Nullable Mesh coarser(Mesh fine, Effort effort) {
        return effort.timed(Effort.Phase.NUMBERING, () -> Collapse.of(fine))
                .filter(mesh -> mesh.cellCount() <= MOST_KEPT * fine.cellCount())
                .orElse(null);
    }

    /** A scan shows its flow everywhere. Each node takes the mean of the rows around it. */
    private static Guess ofRows(Problem problem, FlowSpace space) {
        int d = space.dimension();
        UnaryOperator<double[]> mean =
                requireNonNull(problem.target().measured()).rows().localMeans(1 << d);
        Simplex simplex = new Simplex(space.mesh());
        double[] flow = new double[space.size()];
        int[] places = Transfer.placeOfEachNode(space);
        for (int node = 0, n = space.nodesPerCell(); node < places.length; node++) {
            // MINI's last node has a bubble, which stays at zero.
            if (space.element() == Element.TAYLOR_HOOD || places[node] % n <= d) {
                double[] velocity = mean.apply(simplex.moveTo(places[node] / n)
                        .position(space.element().position(places[node] % n, d)));
                for (int c = 0; c < d; c++) {
                    flow[2 * (node * d + c)] = velocity[c];
                }
            }
        }
        return new Guess(flow, null);
    }

    private static boolean isLarge(FlowSpace space) {
        return space.mesh().cellCount() >= FEWEST_CELLS[space.dimension() - 2];
    }

    private static @Nullable Guess guess(Study study, FlowSpace fine, Backend backend, Effort effort) {
        Mesh mesh = isLarge(fine) ? coarser(fine.mesh(), effort) : null;
        if (mesh == null) {
            return null;
        }
        Study rough = new Study(
                study.problem(),
                new Discretization(
                        Scheme.FULLY_DISCRETE,
                        fine.element(),
                        2 * fine.element().degree(fine.dimension()),
                        true),
                study.refinement(),
                study.solver());
        Stage stage = Stage.on(rough, mesh);
        Guess start = guess(rough, stage.space(), backend, effort);
        try (Backend scope = backend.scope()) {
            new BoundaryValues(study.problem(), stage.space()).requireSolvable();
            Model model = MeshSolve.model(rough, stage, scope, effort);
            FlowSpace own = model.space();
            double[] flow = Optimizer.coarseFlow(model, study.solver(), effort, start == null ? null : start.on(own))
                    .flow();

            double[] whole = own.subdomain() == null ? flow : own.subdomain().gatherFlow(flow);
            return new Guess(
                    effort.timed(Effort.Phase.NUMBERING, () -> Transfer.between(stage.space(), whole, fine)), null);
        } catch (ConvergenceException | InputException e) {
            // Only the problem's own mesh can tell whether it has a flow, or a fault.
            return null;
        }
    }
}

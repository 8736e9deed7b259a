package brinkopt.linalg.petsc;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Team;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import org.jspecify.annotations.Nullable;

/** The CPU's kernels on this process's entries, with inner products summed over all processes. */
public final class PetscBackend extends CpuBackend {
    private final Petsc petsc;
    private final PetscTeam team;
    private final boolean outermost;

    private PetscBackend(Petsc petsc, PetscTeam team, boolean outermost) {
        this.petsc = petsc;
        this.team = team;
        this.outermost = outermost;
    }

    /** Every process must call this. A {@link ResourceException} says what is missing. */
    public static Backend open() {
        Petsc petsc = Petsc.start();
        petsc.use(1);
        return new PetscBackend(petsc, new PetscTeam(petsc), true);
    }

    @Override
    public String name() {
        return "petsc";
    }

    @Override
    public String hardware() {
        return team.size() + (team.size() == 1 ? " process with " : " processes with ") + petsc.version() + ", each on "
                + super.hardware();
    }

    @Override
    public Team team() {
        return team;
    }

    @Override
    public Backend scope() {
        return new PetscBackend(petsc, new PetscTeam(team), false);
    }

    @Override
    public boolean fits(long bytes) {
        return !team.any(!super.fits(bytes));
    }

    @Override
    public void dots(Vector[] vectors, int count, @Nullable Vector weights, Vector x, double[] sums) {
        super.dots(vectors, count, weights, x, sums);
        team.sum(sums, count);
    }

    @Override
    public double dot(Block block, Vector x, Vector y) {
        return team.sum(super.dot(block, x, y));
    }

    @Override
    public void close() {
        team.close();
        if (outermost) {
            petsc.use(-1);
        }
    }
}

package brinkopt.runtime;

import java.util.List;
import java.util.OptionalInt;

/** What a launcher of MPI programs tells a process about its place, before MPI itself has started. */
public final class Launch {
    /** The variables of the rank and of the size, for Open MPI, for MPICH's Hydra, and for Slurm's srun. */
    private static final List<List<String>> VARIABLES = List.of(
            List.of("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
            List.of("PMI_RANK", "PMI_SIZE"),
            List.of("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"));

    private Launch() {}

    public static int rank() {
        return read(0).orElse(0);
    }

    /** Empty without a launcher. */
    public static OptionalInt size() {
        return read(1);
    }

    private static OptionalInt read(int which) {
        return VARIABLES.stream()
                .filter(names -> names.stream()
                        .map(System::getenv)
                        .allMatch(value -> value != null && value.matches("\\d{1,9}")))
                .mapToInt(names -> Integer.parseInt(System.getenv(names.get(which))))
                .findFirst();
    }
}

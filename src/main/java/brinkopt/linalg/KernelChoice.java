package brinkopt.linalg;

/** Whose kernels do the algebra on a card: the faster, ours, or those of cuSPARSE and cuBLAS. */
public enum KernelChoice {
    AUTO,
    OWN,
    VENDOR
}

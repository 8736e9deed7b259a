package brinkopt.linalg;

/** How numbers are stored and multiplied. Only preconditioners work in single precision. */
public enum Precision {
    SINGLE,
    DOUBLE
}

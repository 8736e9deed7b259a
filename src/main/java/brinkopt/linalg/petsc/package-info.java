/** Several processes: the CPU's kernels on each, and PETSc between them. */
package brinkopt.linalg.petsc;

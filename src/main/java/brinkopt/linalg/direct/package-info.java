/** Internal: factorisations of sparse symmetric indefinite matrices, on the host. */
package brinkopt.linalg.direct;

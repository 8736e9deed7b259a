/** Internal: GMRES and MINRES, for any operator on any backend. */
package brinkopt.linalg.krylov;

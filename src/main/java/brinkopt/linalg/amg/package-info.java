/** Internal: algebraic multigrid. Levels are built on the host, and cycles run on the backend. */
package brinkopt.linalg.amg;

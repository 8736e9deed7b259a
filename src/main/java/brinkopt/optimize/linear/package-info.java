/** Internal: the Newton matrix, its block preconditioners and its assembled form. */
package brinkopt.optimize.linear;

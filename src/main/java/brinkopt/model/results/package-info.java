/** Internal: a solution on the host, and the figures that follow from it. */
package brinkopt.model.results;

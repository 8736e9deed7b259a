/** Internal: Newton's method and its safeguards, and the second-order check. */
package brinkopt.optimize;

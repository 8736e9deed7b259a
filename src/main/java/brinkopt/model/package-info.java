/** Internal: the state equation, the misfit, the penalty and the bounds, each with its derivatives. */
package brinkopt.model;

/** Internal: the problem as the user states it, and the checks that it makes sense. */
package brinkopt.model.statement;

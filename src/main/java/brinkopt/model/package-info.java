/** Internal: the problem, in four packages. Each uses only those after it: results, discrete, statement, statistics. */
package brinkopt.model;

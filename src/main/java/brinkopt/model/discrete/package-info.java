/** Internal: the problem on one mesh and device. Its parts give values and derivatives, and know no algorithm. */
package brinkopt.model.discrete;

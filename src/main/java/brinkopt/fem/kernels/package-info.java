/** Internal: the work that goes cell by cell, on the CPU and on a card. */
package brinkopt.fem.kernels;

/** Internal: samples from any format, their repeats, the grid that they lie on, and their interpolants. */
package brinkopt.io.data.rows;

/** Internal: measured rows, their noise, and local fits through them. */
package brinkopt.model.statistics;

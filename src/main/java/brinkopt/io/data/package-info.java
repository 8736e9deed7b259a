/** Internal: files of measured velocities. {@code formats} reads them, and {@code rows} treats what was read. */
package brinkopt.io.data;

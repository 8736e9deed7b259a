/** Internal: the backend that runs on the host's cores. */
package brinkopt.linalg.cpu;

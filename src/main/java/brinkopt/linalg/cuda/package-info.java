/** Internal: the backend for NVIDIA cards, through JCuda's driver API, cuSPARSE and cuBLAS. */
package brinkopt.linalg.cuda;

/** Internal: the readers of tables, NumPy, Tecplot and VTK files. Each gives the file's samples as they stand. */
package brinkopt.io.data.formats;

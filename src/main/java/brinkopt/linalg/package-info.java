/** Internal: vectors, layouts and operators on a device. It knows no mesh, no element and no adjoint. */
package brinkopt.linalg;

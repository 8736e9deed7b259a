// gmsh -2 -clscale 1.5 nozzle.geo
// The FDA's nozzle with its sudden expansion, in metres. The x axis is its axis.
Point(1) = {-0.1, 0, 0, 0.0005};
Point(2) = {-0.04, 0, 0, 0.00025};
Point(3) = {0, 0, 0, 0.00025};
Point(4) = {0.16, 0, 0, 0.0004};
Point(5) = {0.16, 0.006, 0, 0.0006};
Point(6) = {0, 0.006, 0, 0.0005};
Point(7) = {0, 0.002, 0, 0.0001};
Point(8) = {-0.04, 0.002, 0, 0.00015};
Point(9) = {-0.062685, 0.006, 0, 0.0005};
Point(10) = {-0.1, 0.006, 0, 0.0005};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 7}; Line(7) = {7, 8}; Line(8) = {8, 9}; Line(9) = {9, 10}; Line(10) = {10, 1};
Curve Loop(1) = {1:10}; Plane Surface(1) = {1};
Physical Curve("inlet") = {10}; Physical Curve("outlet") = {4}; Physical Curve("wall") = {5, 6, 7, 8, 9};
Physical Surface("fluid") = {1};

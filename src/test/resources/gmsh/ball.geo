// A duct around a ball, for a phantom in 3D: gmsh -3 ball.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 2, 1, 1};
Sphere(2) = {0.9, 0.45, 0.55, 0.27};
BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}
Physical Surface("inlet") = Surface In BoundingBox{-0.01, -0.1, -0.1, 0.01, 1.1, 1.1};
Physical Surface("outlet") = Surface In BoundingBox{1.99, -0.1, -0.1, 2.01, 1.1, 1.1};
Physical Volume("fluid") = Volume{:};
Mesh.MeshSizeMax = 0.06;
Mesh.MeshSizeFromCurvature = 40;

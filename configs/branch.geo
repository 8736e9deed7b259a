// gmsh -3 branch.geo
// An artery that forks into two unequal branches, in millimetres. The mesh is saved in metres.
SetFactory("OpenCASCADE");
Cylinder(1) = {-2, 0, 0, 12, 0, 0, 3.6};
Sphere(2) = {10, 0, 0, 3.62};
Cylinder(3) = {10, 0, 0, 22, 10, 0, 3.1};
Cylinder(4) = {10, 0, 0, 22, -11, 0, 2.6};
BooleanUnion(5) = { Volume{1}; Delete; }{ Volume{2:4}; Delete; };
Box(6) = {0, -20, -10, 26, 40, 20};
BooleanIntersection(7) = { Volume{5}; Delete; }{ Volume{6}; Delete; };
inlet() = Surface In BoundingBox{-0.1, -20, -10, 0.1, 20, 10};
wide() = Surface In BoundingBox{25.9, 0, -10, 26.1, 20, 10};
narrow() = Surface In BoundingBox{25.9, -20, -10, 26.1, 0, 10};
wall() = Surface{:}; wall() -= {inlet(), wide(), narrow()};
Physical Surface("inlet") = inlet(); Physical Surface("wide") = wide(); Physical Surface("narrow") = narrow();
Physical Surface("wall") = wall(); Physical Volume("blood") = {7};
Mesh.MeshSizeMin = 1.25; Mesh.MeshSizeMax = 1.25; Mesh.ScalingFactor = 1e-3;

// A plate with a hole and a copper strip, for plate.lua: gmsh -2 plate.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1};
Disk(2) = {1.3, 0.5, 0, 0.25};
Rectangle(3) = {0.4, 0, 0, 0.3, 1};
BooleanDifference(4) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
BooleanFragments{ Surface{4}; Delete; }{ Surface{3}; Delete; }
Physical Surface("plate") = Surface{:};
Physical Surface("copper") = Surface In BoundingBox{0.39, -1, -1, 0.71, 2, 1};
Physical Curve("hot") = Curve In BoundingBox{-1, -1, -1, 0.01, 2, 1};
Physical Curve("cold") = Curve In BoundingBox{1, 0.2, -1, 1.6, 0.8, 1};
Mesh.MeshSizeMax = 0.15;

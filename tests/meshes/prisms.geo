SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
MeshSize{1:4} = 2;
Extrude{0, 0, 1}{ Surface{1}; Layers{1}; Recombine; }
Physical Volume(1) = {1};

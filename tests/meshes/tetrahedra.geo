// The unit cube.
DefineConstant[ h = 0.7 ];
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
MeshSize{ PointsOf{ Volume{1}; } } = h;
Physical Surface("inlet", 11) = {1};
Physical Surface("outer wall", 12) = {1:6};
Physical Volume("all", 22) = {1};

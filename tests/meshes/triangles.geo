// The unit square in two halves, with a named line between them and a half in two groups.
DefineConstant[ h = 0.3 ];
Point(1) = {0, 0, 0, h};
Point(2) = {0.5, 0, 0, h};
Point(3) = {1, 0, 0, h};
Point(4) = {1, 1, 0, h};
Point(5) = {0.5, 1, 0, h};
Point(6) = {0, 1, 0, h};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6};
Curve Loop(2) = {7, -4, -3, -2}; // clockwise
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Physical Point("corner", 1) = {1};
Physical Curve("inlet", 11) = {6};
Physical Curve("outer wall", 12) = {1:6};
Physical Curve("seam", 13) = {7};
Physical Curve(14) = {3};
Physical Surface("steel", 21) = {1};
Physical Surface("all", 22) = {1, 2};

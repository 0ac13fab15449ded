// The unit interval, graded, with its cells listed from the right.
Point(1) = {1, 0, 0, 0.3};
Point(2) = {0, 0, 0, 0.1};
Line(1) = {1, 2};
Physical Point("inlet", 11) = {2};
Physical Point("outer wall", 12) = {1, 2};
Physical Curve("all", 22) = {1};

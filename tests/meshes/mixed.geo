Include "triangles.geo";
Recombine Surface{2};

Include "triangles.geo";
Mesh.SubdivisionAlgorithm = 1;

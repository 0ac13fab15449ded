h = 2;
Include "tetrahedra.geo";
Mesh.SubdivisionAlgorithm = 2;

#!/usr/bin/env bash
# Makes the test meshes from the .geo files beside this script. It needs Gmsh; the tests do not.
set -eu
cd "$(dirname "$0")"

# mesh GEOMETRY OUTPUT [OPTION...]
mesh() { gmsh -v 1 -3 "$1.geo" -o "$2.msh" "${@:3}"; }

for name in intervals triangles quadrilaterals mixed tetrahedra hexahedra torus prisms; do
  mesh "$name" "$name" -format msh41
done
mesh mixed mixed_41_binary -format msh41 -bin
mesh mixed mixed_22 -format msh22
mesh mixed mixed_22_binary -format msh22 -bin
mesh mixed mixed_partitioned -format msh41 -part 3
mesh mixed mixed_parametric -format msh41 -save_parametric
mesh mixed mixed_order_2 -format msh41 -order 2 -bin
mesh torus torus_22_binary -format msh22 -bin

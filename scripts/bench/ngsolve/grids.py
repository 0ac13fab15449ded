"""Structured meshes from arrays: ngsolve.meshes builds the same ones, but in a slow Python loop."""
import numpy as np
import ngsolve
from netgen import meshing


def _mesh(points, cells, boundary):
    dim = points.shape[1]
    mesh = meshing.Mesh(dim=dim)
    mesh.AddPoints(np.pad(points, ((0, 0), (0, 3 - dim))))
    for d, elements in (dim, cells), (dim - 1, boundary):
        mesh.AddElements(d, mesh.AddRegion(f"dim{d}", dim=d), np.ascontiguousarray(elements, np.int32))
    return mesh


def _lattice(ticks, dim):
    """The points, and their numbers by position."""
    points = np.stack(np.meshgrid(*[ticks] * dim, indexing="ij"), axis=-1).reshape(-1, dim)
    return points, np.arange(len(points)).reshape([len(ticks)] * dim)


def _quadrilaterals(index):
    corners = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    return np.stack(corners, axis=-1).reshape(-1, 4)


def interval(points):
    mesh = meshing.Mesh(dim=1)
    ids = [mesh.Add(meshing.MeshPoint(meshing.Pnt(point, 0, 0))) for point in points]
    inside, ends = mesh.AddRegion("inside", dim=1), mesh.AddRegion("ends", dim=0)
    for pair in zip(ids, ids[1:]):
        mesh.Add(meshing.Element1D(list(pair), index=inside))
    for end in ids[0], ids[-1]:
        mesh.Add(meshing.Element0D(end, index=ends))
    return ngsolve.Mesh(mesh)


def square(n, low=0, triangles=False, periodic=False):
    points, index = _lattice(np.linspace(low, 1, n + 1), 2)
    cells = _quadrilaterals(index)
    if triangles:
        cells = cells[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    sides = index[:, 0], index[-1, :], index[::-1, -1], index[0, ::-1]
    mesh = _mesh(points, cells, np.concatenate([np.stack([s[:-1], s[1:]], axis=-1) for s in sides]))
    if periodic:
        for number, rows in enumerate([index, index.T], start=1):
            for first, last in zip(rows[0] + 1, rows[-1] + 1):
                mesh.AddPointIdentification(meshing.PointId(first), meshing.PointId(last), number)
    return ngsolve.Mesh(mesh)


def cube(n):
    points, index = _lattice(np.linspace(0, 1, n + 1), 3)
    layers = [_quadrilaterals(layer) for layer in index]
    cells = np.concatenate([np.hstack(pair) for pair in zip(layers, layers[1:])])
    faces = []
    for turned in index, index.transpose(1, 2, 0), index.transpose(2, 0, 1):
        faces += [_quadrilaterals(turned[0].T), _quadrilaterals(turned[-1])]
    return ngsolve.Mesh(_mesh(points, cells, np.concatenate(faces)))

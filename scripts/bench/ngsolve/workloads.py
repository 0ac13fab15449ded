"""W1 to W6 in NGSolve, after units 2.1, 2.8 and 3.3 of its tutorials.   workloads.py w2 128"""
import numpy as np
import ngsolve
from ngsolve import (CF, H1, L2, BaseMatrix, BilinearForm, ConvertOperator, FacetFESpace, GridFunction,
                     IfPos, Integrate, LinearForm, Periodic, ds, dx, exp, grad, pi, sin, specialcf, x, y, z)
from ngsolve.krylovspace import CGSolver, GMResSolver

import grids
from timing import main, timed

ngsolve.SetNumThreads(1)
ngsolve.SetHeapSize(50_000_000)

# The orthogonal basis leaves many entries that are zero but for rounding. Solvers gain by their removal.
ROUNDING = 1e-12


def gradient(function, dim):
    return CF(tuple(function.Diff(c) for c in (x, y, z)[:dim]))


def result(V, solution, exact):
    uh = GridFunction(V)
    uh.vec.data = solution
    return V.ndof, Integrate(((uh - exact) ** 2).Compile(), V.mesh, order=2 * V.globalorder + 4) ** 0.5


def interior_penalty(V, exact, sign, sigma, boundary_sigma=None, kappa=None):
    """The matrix and load of -div(kappa grad u) = f. `sign` is -1 for SIPG and 1 for NIPG."""
    dim = V.mesh.dim
    (u, v), n = V.TnT(), specialcf.normal(dim)
    if boundary_sigma is None:
        boundary_sigma = sigma

    def scaled(term):
        return term if kappa is None else kappa * term

    def mean(w):
        return 0.5 * n * (grad(w) + grad(w.Other()))

    jump_u, jump_v = u - u.Other(), v - v.Other()
    a = BilinearForm(V, symmetric=sign < 0)
    a += scaled(grad(u) * grad(v)).Compile() * dx(bonus_intorder=0 if kappa is None else 1)
    a += (sigma * jump_u * jump_v
          + scaled(sign * mean(v) * jump_u - mean(u) * jump_v)).Compile() * dx(skeleton=True)
    a += (boundary_sigma * u * v
          + scaled(sign * n * grad(v) * u - n * grad(u) * v)).Compile() * ds(skeleton=True)
    f = -sum(scaled(exact.Diff(c)).Diff(c) for c in (x, y, z)[:dim])
    L = LinearForm(V)
    L += f.Compile() * v * dx(bonus_intorder=2)
    L += exact * (boundary_sigma * v + scaled(sign * n * grad(v))) * ds(skeleton=True, bonus_intorder=2)
    with timed("assembly"):
        return a.Assemble().mat, L.Assemble().vec


class TwoLevel(BaseMatrix):
    """Gauss-Seidel sweeps around an exact correction in the continuous (multi)linear functions."""

    def __init__(self, V, A, kappa):
        super().__init__()
        W = H1(V.mesh, order=1, dirichlet=".*")
        u, v = W.TnT()
        coarse = BilinearForm(kappa * grad(u) * grad(v) * dx, symmetric=True).Assemble().mat
        embed = ConvertOperator(W, V, geom_free=V.mesh.dim == 2)
        self.correction = embed @ coarse.Inverse(W.FreeDofs(), inverse="sparsecholesky") @ embed.T
        self.A, self.smoother, self.residual = A, A.CreateSmoother(), A.CreateColVector()

    def Shape(self):
        return self.A.shape

    def CreateVector(self, column):
        return self.A.CreateColVector()

    def Mult(self, b, w):
        w[:] = 0
        self.smoother.Smooth(w, b)
        self.residual.data = b - self.A * w
        w.data += self.correction * self.residual
        self.smoother.SmoothBack(w, b)


def iterate(krylov, V, A, b, kappa=1, tolerance=1e-8):
    with timed("solve"):
        return (krylov(A, pre=TwoLevel(V, A, kappa), tol=tolerance, maxiter=200) * b).Evaluate()


def without_zeros(A, threshold=ROUNDING):
    with timed("solve"):
        return A.DeleteZeroElements(threshold)


def w1(last):
    exact, h = (1 - x) * x * exp(-x * x), specialcf.mesh_size
    for i in range(3, last + 1):
        starts = np.arange(2**i)[:, None] + [0, 1 / 7, 1 / 7 + 1 / 5]
        mesh = grids.interval(np.append(starts, 2**i) / 2**i)
        V, width = L2(mesh, order=1, dgjumps=True), GridFunction(L2(mesh, order=0))
        width.Set(h)
        A, b = interior_penalty(V, exact, 1, 2 / (width + width.Other()), 1 / width)
        with timed("solve"):
            solution = (A.Inverse(inverse="umfpack") * b).Evaluate()
        outcome = result(V, solution, exact)
    return outcome


def w2(n, variable=None):
    exact, kappa = sin(pi * x) * sin(pi * y) * exp(x), 1 + x + y / pi if variable else None
    V = L2(grids.square(n, triangles=True), order=2, dgjumps=True)
    # On an edge e of a triangle K, mesh_size is 2 |K| / |e|.
    A, b = interior_penalty(V, exact, -1, 40 * n**2 * specialcf.mesh_size, kappa=kappa)
    return result(V, iterate(CGSolver, V, A, b, kappa if variable else 1), exact)


def w3(n):
    exact = sin(pi * x) * sin(pi * y) * exp(x)
    V = L2(grids.square(n), order=1, dgjumps=True)
    A, b = interior_penalty(V, exact, 1, n)
    A = without_zeros(A)
    return result(V, iterate(GMResSolver, V, A, b, tolerance=1e-9), exact)


def w4(n, p):
    wind, exact = CF((2 - y * y, 2 - x)), 1 + sin(pi * (1 + x) * (1 + y) ** 2 / 8)
    V = L2(grids.square(n, low=-1), order=p, dgjumps=True)
    (u, v), flow = V.TnT(), wind * specialcf.normal(2)
    inflow = IfPos(flow, 0, -flow)
    a = BilinearForm(V)
    a += ((wind * grad(u) + u) * v).Compile() * dx
    a += (flow * (u.Other() - u) * IfPos(flow, v.Other(), v)).Compile() * dx(skeleton=True)
    a += inflow * u * v * ds(skeleton=True)
    L = LinearForm(V)
    L += (wind * gradient(exact, 2) + exact).Compile() * v * dx(bonus_intorder=2)
    L += inflow * exact * v * ds(skeleton=True, bonus_intorder=2)
    with timed("assembly"):
        A, b = a.Assemble().mat, L.Assemble().vec
    del a
    A = without_zeros(A, 1e-15)
    with timed("solve"):
        # Without the zero blocks, one block Gauss-Seidel sweep runs downwind and is exact.
        solution = b.CreateVector()
        solution[:] = 0
        A.CreateBlockSmoother(np.arange(V.ndof).reshape(n * n, -1).tolist()).Smooth(solution, b)
    return result(V, solution, exact)


def w5(n):
    exact = sin(pi * x) * sin(pi * y) * sin(pi * z)
    V = L2(grids.cube(n), order=2, dgjumps=True)
    A, b = interior_penalty(V, exact, -1, 40 * n)
    A = without_zeros(A)
    return result(V, iterate(CGSolver, V, A, b), exact)


def transport(V, wind):
    """M^-1 C, through the upwind traces on facets. geom_free refuses these forms on quadrilaterals, and
    nonassemble takes several times as long as the sparse factors."""
    F = Periodic(FacetFESpace(V.mesh, order=V.globalorder))
    (u, v), (trace, test) = V.TnT(), F.TnT()
    flow, dK = wind * specialcf.normal(2), dx(element_boundary=True)
    outflow = IfPos(flow, flow, 0)

    def sparse(form):
        return BilinearForm(form).Assemble().mat.DeleteZeroElements(ROUNDING)

    def inverse(mass):
        return BilinearForm(mass, diagonal=True).Assemble().mat.Inverse()

    within = sparse(u * wind * grad(v) * dx - outflow * u * v * dK)
    leaving = inverse(0.5 * trace * test * dK) @ sparse(outflow * u * test * dK)
    return inverse(u * v * dx) @ (within + sparse(IfPos(flow, 0, 1) * trace * v * dK) @ leaving)


def one_block(K, n):
    """K as one dense block for all cells, from a cell and its two upwind neighbours. This is the storage
    of geom_free, filled by hand: it holds only for this wind on this uniform mesh."""
    own = np.arange(K.height).reshape(n, n, -1)
    rows = own.reshape(n * n, -1)
    columns = np.concatenate([own, np.roll(own, 1, 0), np.roll(own, 1, 1)], axis=2).reshape(n * n, -1)
    block, unit = ngsolve.Matrix(rows.shape[1], columns.shape[1]), K.CreateRowVector()
    for j, column in enumerate(columns[0].tolist()):
        unit[:] = 0
        unit[column] = 1
        image = (K * unit).Evaluate()
        block.NumPy()[:, j] = image.FV().NumPy()[rows[0]]
    return ngsolve.la.ConstEBEMatrix(K.height, K.width, block, rows.tolist(), columns.tolist())


def w6(steps, n, by_hand=None):
    def exact(t):
        return sin(2 * pi * (x - t)) * sin(2 * pi * (y - 0.5 * t))

    V, dt = L2(grids.square(n, periodic=True), order=4), 0.032 / n
    uh = GridFunction(V)
    uh.Set(exact(0), bonus_intorder=4)
    with timed("assembly"):
        K = transport(V, CF((1, 0.5)))
        if by_hand:
            K = one_block(K, n)
    u, stage, slope = uh.vec, uh.vec.CreateVector(), uh.vec.CreateVector()
    with timed("solve"):
        for _ in range(steps):
            # For a linear system RK4 is this Horner scheme, which needs the fewest passes over vectors.
            slope.data = K * u
            for k in 4, 3, 2:
                stage.data = u + dt / k * slope
                slope.data = K * stage
            u.data += dt * slope
    return result(V, u, exact(steps * dt))


main(ngsolve.__version__, w1, w2, w3, w4, w5, w6)

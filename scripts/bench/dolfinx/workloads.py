"""W1 to W6 in DOLFINx 0.5.   workloads.py w2 128"""
import dolfinx
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import assemble_matrix, assemble_vector
from mpi4py import MPI
from petsc4py import PETSc
from ufl import avg, div, dot, exp, grad, jump, pi, sin

from timing import main, timed

WORLD, QUADRILATERAL = MPI.COMM_WORLD, mesh.CellType.quadrilateral


def compiled(form):
    flags = ["-O3", "-march=native", "-ffast-math", "-g0"]
    return fem.form(form, jit_params={"cffi_extra_compile_args": flags, "cffi_libraries": ["m"]})


def matrix(form):
    A = assemble_matrix(form)
    A.assemble()
    return A


def result(uh, exact):
    degree = 2 * uh.function_space.ufl_element().degree() + 4
    return uh.x.array.size, fem.assemble_scalar(compiled((uh - exact) ** 2 * ufl.dx(degree=degree))) ** 0.5


def solve(V, a, L, exact, krylov="preonly", preconditioner="lu", package=None, tolerance=None):
    a, L, uh = compiled(a), compiled(L), fem.Function(V)
    with timed("assembly"):
        A, b = matrix(a), assemble_vector(L)
    with timed("solve"):
        if preconditioner == "cholesky":
            A.setOption(PETSc.Mat.Option.SPD, True)
        solver = PETSc.KSP().create(WORLD)
        solver.setOperators(A)
        solver.setType(krylov)
        solver.setTolerances(rtol=tolerance)
        solver.pc.setType(preconditioner)
        if package:
            solver.pc.setFactorSolverType(package)
        solver.solve(b, uh.vector)
    return result(uh, exact)


def interior_penalty(V, exact, sign, sigma, boundary_sigma, kappa=1, cell_degree=2):
    """The forms of -div(kappa grad u) = f, with the smallest rules that are exact for the matrix.
    `sign` is -1 for SIPG and 1 for NIPG."""
    u, v, n = ufl.TrialFunction(V), ufl.TestFunction(V), ufl.FacetNormal(V.mesh)
    degree = 2 * V.ufl_element().degree()
    cells = kappa * dot(grad(u), grad(v))
    facets = sigma * jump(u) * jump(v) + (sign * dot(avg(kappa * grad(v)), jump(u, n))
                                          - dot(avg(kappa * grad(u)), jump(v, n)))
    dirichlet = boundary_sigma * v + sign * kappa * dot(grad(v), n)
    a = (cells * ufl.dx(degree=cell_degree) + facets * ufl.dS(degree=degree)
         + (u * dirichlet - kappa * dot(grad(u), n) * v) * ufl.ds(degree=degree))
    L = (-div(kappa * grad(exact)) * v * ufl.dx(degree=degree + 2)
         + exact * dirichlet * ufl.ds(degree=degree + 2))
    return a, L


def w1(last):
    for i in range(3, last + 1):
        grid = mesh.create_unit_interval(WORLD, 3 << i)
        points = np.append(np.arange(2**i)[:, None] + [0, 1 / 7, 1 / 7 + 1 / 5], 2**i) / 2**i
        grid.geometry.x[:, 0] = points[np.rint(grid.geometry.x[:, 0] * (3 << i)).astype(int)]
        (x,), h = ufl.SpatialCoordinate(grid), ufl.CellDiameter(grid)
        V, exact = fem.FunctionSpace(grid, ("DG", 1)), (1 - x) * x * exp(-x * x)
        outcome = solve(V, *interior_penalty(V, exact, 1, 1 / avg(h), 1 / h, cell_degree=0), exact)
    return outcome


def w2(n, variable=None):
    grid = mesh.create_unit_square(WORLD, n, n)
    (x, y), sigma = ufl.SpatialCoordinate(grid), 40 / ufl.FacetArea(grid)
    V, exact = fem.FunctionSpace(grid, ("DG", 2)), sin(pi * x) * sin(pi * y) * exp(x)
    kappa, degree = (1 + x + y / pi, 3) if variable else (1, 2)
    a, L = interior_penalty(V, exact, -1, sigma("+"), sigma, kappa, degree)
    return solve(V, a, L, exact, preconditioner="cholesky", package="cholmod")


def w3(n):
    grid = mesh.create_unit_square(WORLD, n, n, QUADRILATERAL)
    (x, y), sigma = ufl.SpatialCoordinate(grid), fem.Constant(grid, float(n))
    V, exact = fem.FunctionSpace(grid, ("DQ", 1)), sin(pi * x) * sin(pi * y) * exp(x)
    return solve(V, *interior_penalty(V, exact, 1, sigma, sigma), exact, package="mumps")


def w4(n, p):
    grid = mesh.create_rectangle(WORLD, [-np.ones(2), np.ones(2)], [n, n], QUADRILATERAL)
    V, (x, y) = fem.FunctionSpace(grid, ("DQ", p)), ufl.SpatialCoordinate(grid)
    u, v = ufl.TrialFunction(V), ufl.TestFunction(V)
    wind, exact = ufl.as_vector([2 - y * y, 2 - x]), 1 + sin(pi * (1 + x) * (1 + y) ** 2 / 8)
    inflow = ufl.max_value(-dot(wind, ufl.FacetNormal(grid)), 0)
    rule = {"degree": 2 * p}
    a = ((dot(wind, grad(u)) + u) * v * ufl.dx(**rule) + inflow * u * v * ufl.ds(**rule)
         + jump(u) * jump(inflow * v) * ufl.dS(**rule))
    L = (dot(wind, grad(exact)) + exact) * v * ufl.dx(**rule) + inflow * exact * v * ufl.ds(**rule)
    # In the order of these cells ILU(0) is exact.
    return solve(V, a, L, exact, "gmres", "ilu", tolerance=1e-14)


def w5(n):
    grid = mesh.create_unit_cube(WORLD, n, n, n, mesh.CellType.hexahedron)
    (x, y, z), sigma = ufl.SpatialCoordinate(grid), fem.Constant(grid, 40.0 * n)
    V, exact = fem.FunctionSpace(grid, ("DQ", 2)), sin(pi * x) * sin(pi * y) * sin(pi * z)
    a, L = interior_penalty(V, exact, -1, sigma, sigma, cell_degree=4)
    return solve(V, a, L, exact, "cg", "icc", tolerance=1e-8)


def periodic_images(V, n):
    """For each unknown, the one that stands for it in the unit square."""
    cells = V.dofmap.list.array.reshape((n + 1) ** 2, -1)
    place = np.floor(n * V.tabulate_dof_coordinates()[cells, :2].mean(axis=1)).astype(int)
    cell_at = np.empty((n + 1, n + 1), int)
    cell_at[tuple(place.T)] = np.arange(len(cells))
    images = np.empty(cells.size, int)
    images[cells] = cells[cell_at[tuple((place % n).T)]]
    return images


def w6(steps, n):
    """DOLFINx has no periodic DG meshes. A layer of ghost cells on the inflow sides is folded into the
    matrix M^-1 C, whose products are far quicker than assembling each stage."""
    from scipy import sparse

    def csr(form):
        return sparse.csr_matrix(matrix(compiled(form)).getValuesCSR()[::-1])

    def exact(t):
        return sin(2 * pi * (x - t)) * sin(2 * pi * (y - 0.5 * t))

    grid = mesh.create_rectangle(WORLD, [np.full(2, -1 / n), np.ones(2)], [n + 1, n + 1], QUADRILATERAL)
    V, (x, y), dt = fem.FunctionSpace(grid, ("DQ", 4)), ufl.SpatialCoordinate(grid), 0.032 / n
    u, v, wind = ufl.TrialFunction(V), ufl.TestFunction(V), ufl.as_vector([1, 0.5])
    inflow, dx = ufl.max_value(-dot(wind, ufl.FacetNormal(grid)), 0), ufl.dx(degree=8)
    with timed("assembly"):
        mass = csr(u * v * dx).tobsr((25, 25))
        mass.data = np.linalg.inv(mass.data)
        K = (mass @ csr(-dot(wind, grad(u)) * v * dx - jump(u) * jump(inflow * v) * ufl.dS(degree=8))).tocsr()
        K.data[abs(K.data) < 1e-12 * abs(K.data).max()] = 0
        K.eliminate_zeros()
        kept, position = np.unique(periodic_images(V, n), return_inverse=True)
        K = K[kept] @ sparse.csr_matrix((np.ones(position.size), (np.arange(position.size), position)))
    state = (mass @ assemble_vector(compiled(exact(0) * v * ufl.dx(degree=12))).array)[kept]
    with timed("solve"):
        for _ in range(steps):
            # For a linear system RK4 is this Horner scheme, which needs the fewest passes over vectors.
            stage = state
            for k in 4, 3, 2, 1:
                stage = K @ stage
                stage *= dt / k
                stage += state
            state = stage
    uh, final = fem.Function(V), exact(fem.Constant(grid, steps * dt))
    uh.x.array[kept] = state
    return state.size, result(uh, ufl.conditional(ufl.min_value(x, y) > 0, final, 0))[1]


main(dolfinx.__version__, w1, w2, w3, w4, w5, w6)

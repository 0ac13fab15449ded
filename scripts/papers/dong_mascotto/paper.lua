return {
  title = "On the suboptimality of the p-version discontinuous Galerkin methods for first order "
    .. "hyperbolic problems",
  authors = "Zhaonan Dong and Lorenzo Mascotto",
  question = "How fast does upwind DG converge in the degree p, and does the convection field matter?",
  scripts = { "energy", "h_version", "analytic", "singular", "constants", "worst_case" },
}

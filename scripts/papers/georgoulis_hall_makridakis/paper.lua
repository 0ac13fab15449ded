return {
  title = "An a posteriori error bound for discontinuous Galerkin approximations of convection-diffusion "
    .. "problems",
  authors = "Emmanuil H. Georgoulis, Edward Hall and Charalambos Makridakis",
  question = "Does an estimator that comes from a reconstruction for the hyperbolic limit stay close to the "
    .. "dG energy error as the diffusion vanishes, and does it drive refinement well?",
  scripts = {
    "example1", "example2", "example3", "comparisons", "example4", "example5", "lower_bounds", "errata",
  },
}

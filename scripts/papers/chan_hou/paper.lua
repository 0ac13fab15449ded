return {
  title = "Eigendecomposition of domain decomposition interface operators for constant coefficient "
    .. "elliptic problems",
  authors = "Tony F. Chan and Thomas Y. Hou",
  question = "What is the spectrum of a five-point stencil's Schur complement on a grid line, and how much "
    .. "does convection spoil a preconditioner that knows only the diffusion?",
  scripts = { "theorem", "normal_flow", "tangential_flow", "iterations", "averaging" },
}

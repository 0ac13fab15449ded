return {
  title = "How to improve the decay of the numerical error for large times: "
    .. "the case of dissipative BGK systems",
  authors = "Maya Briani, Denise Aregba-Driollet and Roberto Natalini",
  question = "Can a scheme's source term be chosen so that its error decays faster than the solution?",
  scripts = { "steps", "table1", "table2", "long_time" },
}

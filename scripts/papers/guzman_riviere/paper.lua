return {
  title = "Sub-optimal convergence of non-symmetric discontinuous Galerkin methods for odd polynomial "
    .. "approximations",
  authors = "Johnny Guzmán and Béatrice Rivière",
  question = "NIPG and OBB lose an order in L2 at even degree, yet at odd degree they had always been seen "
    .. "to converge optimally. Is that so on every mesh?",
  scripts = { "tables_1_to_4", "table_5", "cubic_nipg", "order_map", "table_3_in_quad" },
}

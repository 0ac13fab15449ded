local saltus = require "saltus"

---Examines the method a(u, v) = L(v) on a small mesh. Print the result.
---@param a Form
---@param L Form|0
---@param exact Expression|number|(Expression|number)[] the problem's solution; for a product, its parts
---@param options? { norm: (Norm|Form)? }
---@return Diagnosis
function saltus.diagnose(a, L, exact, options)
  return require "saltus.diagnosis"(a, L, exact, options)
end

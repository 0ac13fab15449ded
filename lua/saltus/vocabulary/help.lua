local saltus = require "saltus"

---Prints the help on a name, a topic, a function or an object; with no argument, a list of names.
---@param subject? any
function saltus.help(subject)
  print(require("saltus.manual.help").text(subject))
end

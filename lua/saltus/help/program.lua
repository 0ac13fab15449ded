return {
  title = "The program",
  {
    name = "help",
    signatures = { "help([subject])" },
    params = { { "subject?", "any" } },
    text = [[
Prints the signature, the meaning and an example of a function, given itself or its name. Given an
object, it lists its methods; given a topic, its names; given any other word, the entries that
mention it. With no argument it lists every name.

At the prompt, Tab completes names, methods and files, Ctrl-C stops a computation and keeps what was
defined, and Ctrl-D leaves.]],
    example = [[
help(help)
help "program"]],
  },
}

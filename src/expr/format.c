// Printing an expression as the Lua that would make it. A stack holds what is still to be written.
#include "base/memory.h"
#include "expr/node.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST = 1200 };

typedef enum { BINDS_LEAST, BINDS_SUM, BINDS_PRODUCT, BINDS_SIGN, BINDS_POWER, BINDS_ATOM } Binding;

// A node in a place that binds so tightly, or else some text.
typedef struct {
  const Expr *node;
  Binding place;
  char text[28];
} Piece;

typedef struct {
  char *text;
  size_t length;
  Piece *pieces;
  size_t count, capacity;
  bool failed;
  Error *error;
} Printer;

static void write_text(Printer *printer, const char *text) {
  size_t length = strnlen(text, LONGEST - printer->length);
  memcpy(printer->text + printer->length, text, length);
  printer->length += length;
}

static void add(Printer *printer, Piece piece) {
  printer->failed = printer->failed || !reserve(&printer->pieces, &printer->capacity,
                                                printer->count + 1, sizeof piece, printer->error);
  if (!printer->failed)
    printer->pieces[printer->count++] = piece;
}

static void add_node(Printer *printer, const Expr *node, Binding place) {
  add(printer, (Piece){.node = node, .place = place});
}

#define ADD_TEXT(printer, ...)                                                                     \
  do {                                                                                             \
    Piece piece = {0};                                                                             \
    (void)snprintf(piece.text, sizeof piece.text, __VA_ARGS__);                                    \
    add(printer, piece);                                                                           \
  } while (0)

static void add_number(Printer *printer, real value) {
  Piece piece = {.text = "pi"};
  if ((double)value != (double)REAL_PI)
    (void)snprintf(piece.text, sizeof piece.text, "%.14g", (double)value);
  char *comma = strchr(piece.text, ','); // of some locales
  if (comma)
    *comma = '.';
  add(printer, piece);
}

static void add_terminal(Printer *printer, Terminal terminal) {
  static const char *const names[TERMINAL_PRIVATE] = {[TERMINAL_TIME] = "t",
                                                      [TERMINAL_TRIAL] = "u",
                                                      [TERMINAL_TEST] = "v",
                                                      [TERMINAL_FIELD] = "uh",
                                                      [TERMINAL_FOREIGN_FIELD] = "uh:on(mesh)",
                                                      [TERMINAL_CALLBACK] = "Expression(function)",
                                                      [TERMINAL_DIAMETER] = "diameter",
                                                      [TERMINAL_VOLUME] = "volume",
                                                      [TERMINAL_WIDTH] = "width",
                                                      [TERMINAL_AREA] = "area"};
  if (terminal.kind == TERMINAL_COORDINATE) {
    ADD_TEXT(printer, "%c", "xyz"[terminal.index]);
  } else if (terminal.kind == TERMINAL_PARAMETER) {
    ADD_TEXT(printer, "Parameter(");
    add_number(printer, ((const Parameter *)terminal.source)->value);
    ADD_TEXT(printer, ")");
  } else if (terminal.kind == TERMINAL_REGION) {
    ADD_TEXT(printer, "region\"");
    for (const char *name = ((const RegionName *)terminal.source)->name; *name; name++)
      ADD_TEXT(printer, "%c", *name);
    ADD_TEXT(printer, "\"");
  } else if (terminal.kind == TERMINAL_STENCIL) {
    ADD_TEXT(printer, "w[%d]", terminal.index + 1);
    ADD_TEXT(printer, "(%d)", terminal.shift);
  } else {
    const char *name = terminal.kind < TERMINAL_PRIVATE ? names[terminal.kind] : NULL;
    ADD_TEXT(printer, "%s", name ? name : "?");
    // A later factor of a product goes by the number of its first component.
    if (terminal.index && terminal.kind != TERMINAL_FOREIGN_FIELD)
      ADD_TEXT(printer, "%d", terminal.index + 1);
  }
}

static void add_variable(Printer *printer, TerminalKind kind, const Object *source, int index) {
  add_terminal(printer, (Terminal){.kind = (uint8_t)kind, .source = source, .index = index});
}

static Binding binding_of(const Expr *node) {
  if (node->kind == NODE_NUMBER)
    return node->value < 0 ? BINDS_SIGN : BINDS_POWER;
  if (node->kind != NODE_ENTRYWISE && node->kind != NODE_DOT)
    return BINDS_ATOM;
  switch (node->op) {
  case OP_ADD:
  case OP_SUBTRACT:
    return BINDS_SUM;
  case OP_MULTIPLY:
  case OP_DIVIDE:
    return BINDS_PRODUCT;
  case OP_NEGATE:
    return BINDS_SIGN;
  case OP_POWER:
    return BINDS_POWER;
  default:
    return BINDS_ATOM;
  }
}

static void add_operator(Printer *printer, const Expr *node, Binding binding) {
  const Expr *a = node->operand[0];
  if (node->op == OP_NEGATE) {
    ADD_TEXT(printer, "-");
    add_node(printer, a, BINDS_POWER);
  } else if (node->op == OP_POWER) {
    add_node(printer, a, a->kind == NODE_NUMBER ? BINDS_POWER : BINDS_ATOM);
    ADD_TEXT(printer, "^");
    add_node(printer, node->operand[1], BINDS_SIGN);
  } else {
    add_node(printer, a, binding);
    ADD_TEXT(printer, " %s ", op_name(node->op));
    add_node(printer, node->operand[1], binding + 1);
  }
}

static void add_operands(Printer *printer, const Expr *node) {
  for (int i = 0; i < node->count; i++) {
    ADD_TEXT(printer, "%s", i ? ", " : "");
    add_node(printer, node->operand[i], BINDS_LEAST);
  }
}

static void add_substitutions(Printer *printer, const Expr *node) {
  bool is_derivative = node->kind == NODE_GATEAUX;
  bool is_diff = is_derivative && node->operand[1]->kind == NODE_NUMBER;
  ADD_TEXT(printer, "%s", is_diff ? "diff(" : is_derivative ? "derivative(" : "");
  add_node(printer, node->operand[0], is_derivative ? BINDS_LEAST : BINDS_ATOM);
  for (int i = 1; i < node->count; i++) {
    const Substitution *variable = &node->substitutions[i - 1];
    ADD_TEXT(printer, "%s", is_derivative ? ", " : ":replace(");
    add_variable(printer, variable->kind, variable->source, variable->index);
    if (!is_diff) {
      ADD_TEXT(printer, ", ");
      add_node(printer, node->operand[i], BINDS_LEAST);
    }
    ADD_TEXT(printer, ")");
  }
}

static void add_call(Printer *printer, const Expr *node) {
  bool is_list = node->kind == NODE_STACK || node->kind == NODE_CONCATENATE;
  ADD_TEXT(printer, "%s%s", node_name(node), is_list ? "{ " : "(");
  add_operands(printer, node);
  if (node->kind == NODE_PARTIAL)
    ADD_TEXT(printer, ", %c", "xyz"[node->index]);
  if (node->kind == NODE_IDENTITY && node->facts.extent[0])
    ADD_TEXT(printer, "%d", node->facts.extent[0]);
  ADD_TEXT(printer, "%s", is_list ? " }" : ")");
}

static void add_parts(Printer *printer, const Expr *node) {
  switch (node->kind) {
  case NODE_NUMBER:
    add_number(printer, node->value);
    break;
  case NODE_TERMINAL:
    add_terminal(printer, node->terminal);
    break;
  case NODE_FUNCTION:
    add_variable(printer, node->function.kind, node->function.source, node->function.first);
    break;
  case NODE_NORMAL:
    ADD_TEXT(printer, "normal");
    break;
  case NODE_INDEX:
    add_node(printer, node->operand[0], BINDS_ATOM);
    ADD_TEXT(printer, "[%d]", node->index + 1);
    break;
  case NODE_RESHAPED_ZERO:
    add_node(printer, node->operand[0], BINDS_PRODUCT);
    break;
  case NODE_SUBSTITUTE:
  case NODE_GATEAUX:
    add_substitutions(printer, node);
    break;
  default:
    if (binding_of(node) == BINDS_ATOM)
      add_call(printer, node);
    else
      add_operator(printer, node, binding_of(node));
  }
}

// Replaces a node on the stack by its parts, the first of them on top.
static void expand(Printer *printer, const Expr *node, Binding place) {
  size_t first = printer->count;
  bool enclosed = binding_of(node) < place;
  write_text(printer, enclosed ? "(" : "");
  add_parts(printer, node);
  if (enclosed)
    ADD_TEXT(printer, ")");
  for (size_t last = printer->count; first + 1 < last; first++, last--) {
    Piece piece = printer->pieces[first];
    printer->pieces[first] = printer->pieces[last - 1];
    printer->pieces[last - 1] = piece;
  }
}

char *expr_format(const Expr *expr, Error *error) {
  static const char cut[] = " ...";
  Printer printer = {.text = allocate(LONGEST + sizeof cut, 1, error), .error = error};
  printer.failed = !printer.text;
  add_node(&printer, expr, BINDS_LEAST);
  while (printer.count && printer.length < LONGEST && !printer.failed) {
    Piece piece = printer.pieces[--printer.count];
    if (piece.node)
      expand(&printer, piece.node, piece.place);
    else
      write_text(&printer, piece.text);
  }
  deallocate(printer.pieces);
  if (printer.failed) {
    deallocate(printer.text);
    return NULL;
  }
  if (printer.length == LONGEST)
    memcpy(printer.text + LONGEST, cut, sizeof cut);
  return printer.text;
}

// Turns the fields of a table file into names, numbers and text.
#include "io/table.h"

#include "base/runtime.h"
#include "io/table_field.h"
#include "io/table_layout.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 100000, LONGEST_QUOTATION = 40 };

typedef struct {
  Layout layout;
  bool quotes_mean_text;
  char decimal;
} Reader;

// The first field of some kind.
typedef struct {
  size_t line;
  Text text;
} Witness;

#define QUOTED(text)                                                                               \
  (int)((text).length < LONGEST_QUOTATION ? (text).length : LONGEST_QUOTATION), (text).start

// Some programs quote every field, which then says nothing about it.
static bool quotes_mean_text(const Layout *layout) {
  const Records *records = &layout->records;
  for (size_t r = layout->first_row; r < records->count; r++)
    for (size_t i = 0; i < records->records[r].used; i++) {
      const TextField *field = record_fields(records, &records->records[r]) + i;
      if (!field->quoted && field->text.length)
        return true;
    }
  for (size_t c = 0; layout->names && c < layout->columns; c++) {
    Text name = field_unguard(layout->names[c].text);
    bool needed = field_needs_quotes(name) ||
                  (layout->columns == 1 && name.length && memchr(name.start, ' ', name.length));
    if (layout->names[c].quoted && !needed)
      return false;
  }
  return layout->names != NULL;
}

static bool may_be_number(const Reader *reader, const TextField *field) {
  return !field->quoted || !reader->quotes_mean_text ||
         memchr(field->text.start, reader->layout.records.separator, field->text.length);
}

// One decimal mark holds for the file. 0,5 and 1.5e3 show which it is, while 1,234 does not.
static bool choose_decimal(Reader *reader, Error *error) {
  const Records *records = &reader->layout.records;
  Witness point = {0}, comma = {0}, either = {0};
  for (size_t r = reader->layout.first_row; r < records->count; r++)
    for (size_t i = 0; i < records->records[r].used; i++) {
      const TextField *field = record_fields(records, &records->records[r]) + i;
      if (!may_be_number(reader, field))
        continue;
      Entry entry;
      bool with_point = field_number(field->text, '.', &entry);
      bool with_comma = field_number(field->text, ',', &entry);
      Witness *witness = with_point != with_comma ? (with_point ? &point : &comma)
                         : with_comma && memchr(field->text.start, ',', field->text.length)
                             ? &either
                             : NULL;
      if (witness && !witness->line)
        *witness = (Witness){records->records[r].line, field->text};
    }
  if (point.line && comma.line && records->separator != ',')
    return FAIL(error,
                "line %zu has a decimal comma (%.*s) and line %zu a decimal point (%.*s); mend "
                "one, or pass decimal = \",\" or \".\"",
                comma.line, QUOTED(comma.text), point.line, QUOTED(point.text));
  if (!point.line && !comma.line && either.line && records->separator != ';')
    return FAIL(error,
                "line %zu: the comma in %.*s could be a decimal mark or group thousands; pass "
                "decimal = \",\" or \".\"",
                either.line, QUOTED(either.text));
  reader->decimal = !point.line && (comma.line || either.line) ? ',' : '.';
  return true;
}

static Text keep_text(Text text, char **characters) {
  text = field_unguard(text);
  Text kept = {*characters, text.length};
  *characters = mempcpy(*characters, text.start, text.length);
  return kept;
}

static Entry read_entry(const Reader *reader, const TextField *field, char **characters) {
  Entry entry = {.kind = ENTRY_EMPTY};
  if (!field || (!field->text.length && !(field->quoted && reader->quotes_mean_text)))
    return entry;
  if (may_be_number(reader, field) && field_number(field->text, reader->decimal, &entry))
    return entry;
  return (Entry){.kind = ENTRY_TEXT, .text = keep_text(field->text, characters)};
}

static bool read_rows(const Reader *reader, TableData *table, char **characters, Error *error) {
  const Layout *layout = &reader->layout;
  const Records *records = &layout->records;
  for (size_t r = layout->first_row; r < records->count; r++)
    if (!layout_row(layout, &records->records[r], NULL, error))
      return false;
  size_t count = (records->count - layout->first_row) * table->columns;
  if (count / 16 > records->field_count + MOST_COLUMNS)
    return FAIL(error, "line %zu: nearly all of these columns are missing from the rows below",
                layout->header_line);
  const TextField **row = ARENA_ALLOCATE(&table->storage, const TextField *, table->columns, error);
  if (!row || !(table->entries = ARENA_ALLOCATE(&table->storage, Entry, count, error)))
    return false;
  for (size_t r = layout->first_row; r < records->count; r++) {
    if (!keep_going(error) || !layout_row(layout, &records->records[r], row, error))
      return false;
    Entry *entries = table->entries + table->rows * table->columns;
    bool filled = false;
    for (size_t c = 0; c < table->columns; c++) {
      entries[c] = read_entry(reader, row[c], characters);
      filled |= entries[c].kind != ENTRY_EMPTY;
    }
    table->rows += filled;
  }
  return true;
}

static bool is_empty_column(const TableData *table, size_t column) {
  for (size_t r = 0; r < table->rows; r++)
    if (table->entries[r * table->columns + column].kind != ENTRY_EMPTY)
      return false;
  return true;
}

// R and pandas leave their first column, of row labels, without a name.
static bool read_names(const Reader *reader, TableData *table, char **characters, Error *error) {
  if (!(table->names = ARENA_ALLOCATE(&table->storage, Text, table->columns, error)))
    return false;
  for (size_t c = 0; c < table->columns; c++) {
    Text name = reader->layout.names[c].text;
    table->names[c] = keep_text(reader->quotes_mean_text ? name : text_trim(name), characters);
    if (table->names[c].length || is_empty_column(table, c))
      continue;
    if (c)
      return FAIL(error, "line %zu gives column %zu no name", reader->layout.header_line, c + 1);
    table->names[c] = (Text){"row", 3};
  }
  return true;
}

static void drop_unnamed_columns(TableData *table) {
  size_t kept = 0;
  for (size_t i = 0; i < table->rows * table->columns; i++)
    if (table->names[i % table->columns].length)
      table->entries[kept++] = table->entries[i];
  kept = 0;
  for (size_t c = 0; c < table->columns; c++)
    if (table->names[c].length)
      table->names[kept++] = table->names[c];
  table->columns = kept;
}

static int compare_texts(const void *first, const void *second) {
  const Text *a = first, *b = second;
  return a->length != b->length ? (a->length < b->length ? -1 : 1)
                                : memcmp(a->start, b->start, a->length);
}

static bool check_names(TableData *table, size_t line, Error *error) {
  if (!table->columns)
    return FAIL(error, "line %zu names no column", line);
  Text *sorted = ARENA_ALLOCATE(&table->storage, Text, table->columns, error);
  if (!sorted)
    return false;
  memcpy(sorted, table->names, table->columns * sizeof *sorted);
  qsort(sorted, table->columns, sizeof *sorted, compare_texts);
  for (size_t c = 1; c < table->columns; c++)
    if (!compare_texts(&sorted[c - 1], &sorted[c]))
      return FAIL(error, "line %zu names two columns '%.*s'; rename one", line, QUOTED(sorted[c]));
  return true;
}

static bool read_table(Text text, TableFormat format, Reader *reader, TableData *table,
                       Error *error) {
  const Layout *layout = &reader->layout;
  if (memchr(text.start, '\0', text.length))
    return FAIL(error, "this is not a text file; from a spreadsheet, export the table as CSV");
  if (!layout_find(text, format, &reader->layout, error))
    return false;
  if ((table->columns = layout->columns) > MOST_COLUMNS)
    return FAIL(error, "line %zu has more than %d columns", layout->header_line, MOST_COLUMNS);
  reader->quotes_mean_text = quotes_mean_text(layout);
  char *characters = ARENA_ALLOCATE(&table->storage, char, text.length, error);
  if (!characters || !(reader->decimal || choose_decimal(reader, error)) ||
      !read_rows(reader, table, &characters, error))
    return false;
  if (!layout->names)
    return true;
  if (!read_names(reader, table, &characters, error))
    return false;
  drop_unnamed_columns(table);
  return check_names(table, layout->header_line, error);
}

bool table_parse(Text text, const char *name, TableFormat format, TableData *table, Error *error) {
  *table = (TableData){0};
  if (text.length && text.start[text.length - 1] == '\x1A') // the end-of-file mark of DOS
    text.length--;
  Reader reader = {.decimal = format.decimal};
  Error cause;
  bool read = read_table(text, format, &reader, table, &cause);
  layout_free(&reader.layout);
  return read || FAIL(error, "cannot load \"%s\": %s", name, cause.message);
}

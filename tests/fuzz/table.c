// libFuzzer's target for the table reader. Whatever names and text it finds must read back
// unchanged once they are written as CSV.
#include "io/table.h"
#include "io/file.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(Text text) {
  static const char header[] = "n,text\r\n1,";
  Error error;
  char *file = ALLOCATE(char, sizeof header + 2 * text.length + 4, &error);
  if (!file)
    return;
  size_t length = sizeof header - 1;
  memcpy(file, header, length);
  length += table_encode_text(text, false, file + length);
  file[length++] = '\n';
  TableData table;
  if (!table_parse((Text){file, length}, "output", (TableFormat){0}, &table, &error) ||
      table.rows != 1 || table.columns != 2)
    abort();
  const Entry *entry = &table.entries[1];
  if (entry->kind != ENTRY_TEXT || entry->text.length != text.length ||
      memcmp(entry->text.start, text.start, text.length) != 0)
    abort();
  arena_free(&table.storage);
  deallocate(file);
}

static void check_table(Text text, TableFormat format) {
  Error error;
  TableData table;
  if (table_parse(text, "input", format, &table, &error)) {
    if (table.names)
      check_round_trip(table.names[0]);
    for (size_t c = 0; table.rows && c < table.columns && c < 2; c++)
      if (table.entries[c].kind == ENTRY_TEXT)
        check_round_trip(table.entries[c].text);
  }
  arena_free(&table.storage);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const TableFormat formats[] = {{.separator = ' ', .headless_columns = 2},
                                        {.separator = ';', .decimal = ','},
                                        {.header_line = 2}};
  Error error;
  size_t length = 0;
  char *text = text_decode((const char *)data, size, "input", &length, &error);
  if (text) {
    check_table((Text){text, length}, (TableFormat){0});
    check_table((Text){text, length}, formats[size % (sizeof formats / sizeof *formats)]);
  }
  deallocate(text);
  if (memory_in_use())
    abort();
  return 0;
}

// Tables in text files, as people and spreadsheets save them. docs/tables.md gives the rules.
#ifndef SALTUS_IO_TABLE_H
#define SALTUS_IO_TABLE_H

#include "base/memory.h"

// Not terminated by a NUL.
typedef struct {
  const char *start;
  size_t length;
} Text;

typedef enum { ENTRY_EMPTY, ENTRY_INTEGER, ENTRY_REAL, ENTRY_TEXT } EntryKind;

typedef struct {
  EntryKind kind;
  union {
    long long integer;
    double number;
    Text text;
  };
} Entry;

// Zero leaves each to be found from the file.
typedef struct {
  char separator; // ' ' stands for any run of blanks
  char decimal;   // '.' or ','
  int header_line;
  int headless_columns; // if there is no header, the number of columns
} TableFormat;

typedef struct {
  size_t columns, rows;
  Text *names;    // [columns], or NULL with no header
  Entry *entries; // [rows][columns]
  Arena storage;
} TableData;

// Reads UTF-8 text. `name` is for messages. Free table->storage, also after a failure.
bool table_parse(Text text, const char *name, TableFormat format, TableData *table, Error *error);

// Writes text as a CSV field that reads back unchanged and that no spreadsheet runs, and returns
// its length. `field` has room for 2 text.length + 4 bytes.
size_t table_encode_text(Text text, bool always_quote, char *field);

#endif

// Finds a table's separator and header, and fits its rows to that header.
#ifndef SALTUS_IO_TABLE_LAYOUT_H
#define SALTUS_IO_TABLE_LAYOUT_H

#include "io/table_split.h"

typedef struct {
  Records records;
  Records comment;        // holds the header if that is written as a comment, as NumPy does
  const TextField *names; // [columns], or NULL with no header
  size_t columns, header_line;
  size_t first_row; // among the records
} Layout;

// Call layout_free, also after a failure. Messages start with "line N".
bool layout_find(Text text, TableFormat format, Layout *layout, Error *error);
void layout_free(Layout *layout);

// The field of a record under each column, or NULL. `row` may be NULL, to check alone.
bool layout_row(const Layout *layout, const Record *record, const TextField **row, Error *error);

#endif

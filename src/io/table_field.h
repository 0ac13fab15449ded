// What one field of a table file means.
#ifndef SALTUS_IO_TABLE_FIELD_H
#define SALTUS_IO_TABLE_FIELD_H

#include "io/table.h"

// Less the blanks at both ends, no-break spaces included.
Text text_trim(Text text);

// Reads a number with this decimal mark; the other mark may group thousands.
bool field_number(Text text, char decimal, Entry *entry);
// Whether it is a number with either mark.
bool field_is_number(Text text);

// Whether table_encode_text has to quote it.
bool field_needs_quotes(Text text);
// Less the apostrophe that table_encode_text put before it, if any.
Text field_unguard(Text text);

#endif

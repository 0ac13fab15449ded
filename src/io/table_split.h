// The records and fields of a text, for one choice of separator.
#ifndef SALTUS_IO_TABLE_SPLIT_H
#define SALTUS_IO_TABLE_SPLIT_H

#include "io/table.h"

// Separators besides single characters: any run of blanks, two blanks or more, and none at all.
enum { BLANKS = ' ', WIDE_BLANKS = 1, ONE_COLUMN = 2 };

typedef struct {
  Text text;
  bool quoted;
  size_t from, to; // between blanks: the characters of its line that it takes up
} TextField;

typedef struct {
  size_t line;
  size_t first, count; // of the fields
  size_t used;         // the count, less the empty fields at the end
  bool after_gap;      // an empty line comes before it
  bool bad_quote;      // a quote is not closed, or text follows it
} Record;

// Empty records, comments and ruled lines are left out.
typedef struct {
  char separator;
  TextField *fields;
  Record *records;
  size_t field_count, field_capacity, count, capacity;
  size_t stray_quotes; // those within unquoted fields
  Text last_comment;   // before the first record, less its mark
  char *characters;
} Records;

// Stops after `limit` records. Call records_free, also after a failure.
bool records_split(Text text, char separator, size_t limit, Records *records, Error *error);
void records_free(Records *records);

static inline const TextField *record_fields(const Records *records, const Record *record) {
  return records->fields + record->first;
}

#endif

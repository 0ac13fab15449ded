#include "io/table_layout.h"

#include "io/table_field.h"

#include <stdint.h>

enum { SAMPLE = 200 }; // records that decide the layout

static size_t sample_size(const Records *records) {
  return records->count < SAMPLE ? records->count : SAMPLE;
}

static size_t count_numbers(const Records *records, const Record *record, bool quoted_too) {
  const TextField *fields = record_fields(records, record);
  size_t count = 0;
  for (size_t i = 0; i < record->used; i++)
    count += (quoted_too || !fields[i].quoted) && field_is_number(fields[i].text);
  return count;
}

// The commonest number of fields; of two, the larger.
static size_t usual_count(const Records *records) {
  size_t usual = 0, most = 0;
  for (size_t i = 0; i < sample_size(records); i++) {
    size_t count = records->records[i].count, votes = 0;
    for (size_t j = 0; j < sample_size(records); j++)
      votes += records->records[j].count == count;
    if (votes > most || (votes == most && count > usual))
      usual = count, most = votes;
  }
  return usual;
}

// Skips titles, which are narrower or wider than the table, or padded to it with empty fields.
static size_t first_of_table(const Records *records) {
  size_t usual = usual_count(records), width = 0;
  for (size_t i = 0; i < sample_size(records); i++)
    if (records->records[i].count == usual && records->records[i].used > width)
      width = records->records[i].used;
  for (size_t i = 0; i < sample_size(records); i++) {
    const Record *record = &records->records[i], *next = record + 1;
    if (record->used == width && !record->bad_quote)
      return i;
    if (!i && record->used > 1 && count_numbers(records, record, false) == record->used)
      return i;
    if (record->used > 1 && i + 1 < records->count && count_numbers(records, next, true) &&
        !count_numbers(records, record, false) &&
        (next->count == usual || next->count == record->count))
      return i;
  }
  return 0;
}

// Whether the record after `first` holds names as well, above columns of numbers. `all` tells
// whether every column is one of numbers.
static bool names_follow(const Records *records, size_t first, bool *all) {
  if (first + 2 >= records->count)
    return false;
  const Record *second = &records->records[first + 1], *third = second + 1;
  const TextField *fields = record_fields(records, second);
  if (second->used < records->records[first].used || count_numbers(records, second, true) ||
      fields->quoted)
    return false;
  for (size_t i = 0; i < second->used; i++)
    if (!fields[i].text.length || *fields[i].text.start == '-')
      return false;
  size_t numbers = count_numbers(records, third, false);
  *all = numbers == second->used;
  return numbers > 0;
}

// Prose has a blank after each comma, and unlike a padded table never two blanks together.
static bool is_prose(Text text, size_t line, char separator) {
  bool blanks = separator == BLANKS;
  for (size_t i = 0; i + 1 < text.length && line > 0; i++) {
    if (line == 1 && text.start[i] == separator && text.start[i + 1] == ' ')
      return !blanks;
    line -= text.start[i] == '\n';
  }
  return blanks;
}

static void set_header(Layout *layout, const Records *records, const Record *header) {
  layout->names = record_fields(records, header);
  layout->columns = header->used;
  layout->header_line = header->line;
}

static bool header_from_comment(Layout *layout, Error *error) {
  const Records *records = &layout->records;
  const Record *row = records->records;
  if (records->last_comment.length &&
      !records_split(records->last_comment, records->separator, 1, &layout->comment, error))
    return false;
  if (!layout->comment.count || layout->comment.records->count != row->count)
    return FAIL(error,
                "line %zu holds numbers where the header should be; add a line of names, or pass "
                "columns = { ... }",
                row->line);
  set_header(layout, &layout->comment, layout->comment.records);
  layout->header_line = row->line - 1;
  return true;
}

static bool guess_header(Text text, Layout *layout, Error *error) {
  const Records *records = &layout->records;
  size_t first = first_of_table(records);
  const Record *header = &records->records[first];
  bool all = false;
  if (names_follow(records, first, &all)) {
    if (header[1].after_gap || count_numbers(records, header, false) ||
        (is_prose(text, header->line, records->separator) &&
         !is_prose(text, header[1].line, records->separator)))
      header++, first++;
    else if (all) {
      set_header(layout, records, header);
      return FAIL(error,
                  "line %zu or line %zu could be the header; pass header = %zu or header = %zu",
                  header->line, header[1].line, header->line, header[1].line);
    }
  }
  size_t numbers = count_numbers(records, header, false);
  if (!first && numbers == header->used)
    return header_from_comment(layout, error);
  if (first && numbers)
    return FAIL(error,
                "line %zu has %zu fields, but line %zu above it has %zu; mend it, or pass header = "
                "the line of the names",
                header->line, header->used, header[-1].line, header[-1].used);
  set_header(layout, records, header);
  layout->first_row = first + 1;
  return true;
}

static bool find_header(Text text, TableFormat format, Layout *layout, Error *error) {
  const Records *records = &layout->records;
  if (format.headless_columns) {
    layout->columns = (size_t)format.headless_columns;
    return true;
  }
  if (!records->count)
    return FAIL(error, "line 1: there is no table in the file");
  if (!format.header_line)
    return guess_header(text, layout, error);
  for (size_t i = 0; i < records->count; i++)
    if (records->records[i].line == (size_t)format.header_line) {
      set_header(layout, records, &records->records[i]);
      layout->first_row = i + 1;
      return true;
    }
  return FAIL(error, "line %d cannot be the header: it is empty, a comment or past the end",
              format.header_line);
}

// In a table padded into columns, a short row's fields go under the one name that each overlaps.
static bool place_aligned(const Layout *layout, const Record *record, const TextField **row) {
  const TextField *fields = record_fields(&layout->records, record), *names = layout->names;
  bool padded = false;
  size_t next = 0;
  for (size_t c = 0; names && c < layout->columns; c++) {
    padded |= names[c].from > (c ? names[c - 1].to + 1 : 0);
    const TextField *field = &fields[next];
    if (next == record->used || field->from >= names[c].to || field->to <= names[c].from)
      continue;
    if (c + 1 < layout->columns && field->to > names[c + 1].from)
      return false;
    if (row)
      row[c] = field;
    next++;
  }
  return padded && next == record->used;
}

static bool check_quotes(const Record *record, Error *error) {
  return !record->bad_quote ||
         FAIL(error,
              "line %zu has a quoted field that does not end with its quote; within one, write a "
              "quote twice",
              record->line);
}

static bool check_header_quotes(const Layout *layout, Error *error) {
  return !layout->first_row || check_quotes(&layout->records.records[layout->first_row - 1], error);
}

bool layout_row(const Layout *layout, const Record *record, const TextField **row, Error *error) {
  if (!check_quotes(record, error))
    return false;
  bool fits = record->count >= layout->columns && record->used <= layout->columns;
  for (size_t c = 0; row && c < layout->columns; c++)
    row[c] = fits ? record_fields(&layout->records, record) + c : NULL;
  if (fits || place_aligned(layout, record, row))
    return true;
  if (!layout->names)
    return FAIL(error, "line %zu has %zu fields, but %zu columns are named", record->line,
                record->count, layout->columns);
  return FAIL(error, "line %zu has %zu field%s, but the header on line %zu has %zu", record->line,
              record->count, record->count == 1 ? "" : "s", layout->header_line, layout->columns);
}

void layout_free(Layout *layout) {
  records_free(&layout->records);
  records_free(&layout->comment);
  *layout = (Layout){0};
}

// How well a separator explains the first records.
typedef struct {
  char separator;
  bool named; // it gives a header of several names
  bool sound; // and rows that fit it
  bool untitled;
  size_t stray_quotes;
  size_t digits; // in the fields that it makes numbers
} Trial;

static size_t count_digits(const Records *records) {
  // Between blanks a field cannot span lines, so such a quote belongs to another kind of file.
  bool blanks = records->separator == BLANKS || records->separator == WIDE_BLANKS;
  for (size_t i = 0; blanks && i < records->count; i++)
    if (records->records[i].bad_quote)
      return 0;
  size_t digits = 0;
  for (size_t i = 0; i < records->field_count; i++) {
    Text text = records->fields[i].text;
    for (size_t k = field_is_number(text) ? text.length : 0; k--;)
      digits += text.start[k] >= '0' && text.start[k] <= '9';
  }
  return digits;
}

static bool try_separator(Text text, TableFormat format, char separator, Trial *trial,
                          Error *error) {
  Layout layout = {0};
  Error ignored;
  const Records *records = &layout.records;
  bool split =
      records_split(text, separator, SAMPLE + (size_t)format.header_line, &layout.records, error);
  bool sound = split && find_header(text, format, &layout, &ignored) &&
               check_header_quotes(&layout, &ignored);
  for (size_t i = layout.first_row; sound && i < records->count; i++)
    sound = layout_row(&layout, &records->records[i], NULL, &ignored);
  bool untitled = layout.first_row <= 1;
  bool named = layout.columns > 1 && (untitled || layout.first_row < records->count);
  *trial = (Trial){separator,
                   named,
                   named && sound,
                   untitled,
                   records->stray_quotes,
                   split ? count_digits(records) : 0};
  layout_free(&layout);
  return split;
}

static bool is_better(const Trial *a, const Trial *b) {
  if (a->sound != b->sound)
    return a->sound;
  if (a->sound && a->stray_quotes != b->stray_quotes)
    return a->stray_quotes < b->stray_quotes;
  return a->digits != b->digits ? a->digits > b->digits : a->named && !b->named;
}

static bool best_of(Text text, TableFormat format, const char *separators, Trial *best,
                    Error *error) {
  for (size_t i = 0; separators[i]; i++) {
    Trial trial;
    if (!try_separator(text, format, separators[i], &trial, error))
      return false;
    if (!i || is_better(&trial, best))
      *best = trial;
  }
  return true;
}

// A separator that explains the file badly still wins over none, so that a ragged row is reported.
static bool choose_separator(Text text, TableFormat *format, Error *error) {
  Trial marks, blanks, none;
  if (!best_of(text, *format, ",;\t|", &marks, error))
    return false;
  format->separator = marks.separator;
  if (marks.sound)
    return true;
  if (!best_of(text, *format, (const char[]){WIDE_BLANKS, BLANKS, 0}, &blanks, error) ||
      !try_separator(text, *format, ONE_COLUMN, &none, error))
    return false;
  if ((blanks.digits > marks.digits && blanks.digits > none.digits) ||
      (blanks.sound && blanks.untitled && !marks.named && blanks.digits >= marks.digits &&
       !none.digits))
    format->separator = blanks.separator;
  else if (!marks.named && none.digits >= marks.digits)
    format->separator = ONE_COLUMN;
  return true;
}

bool layout_find(Text text, TableFormat format, Layout *layout, Error *error) {
  *layout = (Layout){0};
  return (format.separator || choose_separator(text, &format, error)) &&
         records_split(text, format.separator, SIZE_MAX, &layout->records, error) &&
         find_header(text, format, layout, error) && check_header_quotes(layout, error);
}

#include "io/table_split.h"

#include "base/runtime.h"
#include "io/table_field.h"

#include <csv.h>
#include <string.h>

typedef struct {
  Records *records;
  struct csv_parser parser;
  Record record; // being read
  bool within_record, failed;
  char *free_characters;
  Error *error;
} Splitter;

static void add_field(Splitter *splitter, TextField field) {
  Records *records = splitter->records;
  if (splitter->failed || !reserve(&records->fields, &records->field_capacity,
                                   records->field_count + 1, sizeof field, splitter->error)) {
    splitter->failed = true;
    return;
  }
  field.text = field.quoted ? field.text : text_trim(field.text);
  records->fields[records->field_count++] = field;
  splitter->record.count++;
  if (field.text.length || field.quoted)
    splitter->record.used = splitter->record.count;
}

static void end_record(int terminator, void *context) {
  (void)terminator;
  Splitter *splitter = context;
  Records *records = splitter->records;
  bool empty = !splitter->record.used;
  if (!empty && !splitter->failed) {
    splitter->failed = !reserve(&records->records, &records->capacity, records->count + 1,
                                sizeof(Record), splitter->error);
    if (!splitter->failed)
      records->records[records->count++] = splitter->record;
  }
  splitter->record = (Record){.first = records->field_count, .after_gap = empty};
  splitter->within_record = false;
}

static void end_field(void *start, size_t length, void *context) {
  Splitter *splitter = context;
  if (length)
    memcpy(splitter->free_characters, start, length);
  add_field(splitter, (TextField){.text = {splitter->free_characters, length},
                                  .quoted = splitter->parser.quoted});
  splitter->free_characters += length;
}

// libcsv stores its state only on returning, so it is stopped before each separator: end_field can
// then see whether the field was quoted. Returns how much it accepted.
static size_t feed(Splitter *splitter, const char *start, size_t length, unsigned char options) {
  csv_set_opts(&splitter->parser, options);
  size_t done = 0;
  while (done < length) {
    const char *stop = memchr(start + done + 1, splitter->records->separator, length - done - 1);
    size_t piece = (stop ? (size_t)(stop - start) : length) - done;
    size_t accepted =
        csv_parse(&splitter->parser, start + done, piece, end_field, end_record, splitter);
    done += accepted;
    if (accepted < piece)
      break;
  }
  return done;
}

static void end_badly_quoted(Splitter *splitter) {
  splitter->record.bad_quote = true;
  csv_set_opts(&splitter->parser, 0);
  csv_fini(&splitter->parser, end_field, end_record, splitter);
}

// Strict, except that a quote within an unquoted field, as in 5" pipe, is an ordinary character.
static void split_delimited(Splitter *splitter, Text line) {
  const unsigned char strict = CSV_STRICT | CSV_REPALL_NL;
  size_t done = 0;
  while ((done += feed(splitter, line.start + done, line.length - done, strict)) < line.length) {
    if (csv_error(&splitter->parser) != CSV_EPARSE) {
      error_set(splitter->error, "not enough memory");
      splitter->failed = true;
      return;
    }
    if (splitter->parser.quoted) {
      end_badly_quoted(splitter);
      return;
    }
    splitter->records->stray_quotes++;
    done += feed(splitter, line.start + done, 1, 0);
  }
}

static bool is_blank(char character) {
  return character == ' ' || character == '\t';
}

static bool at_gap(const char *at, const char *end, char separator) {
  return is_blank(*at) && (separator == BLANKS || *at == '\t' || at + 1 == end || is_blank(at[1]));
}

static size_t count_characters(const char *from, const char *to) {
  size_t count = 0;
  for (; from < to; from++)
    count += (*from & 0xC0) != 0x80;
  return count;
}

static void split_at_blanks(Splitter *splitter, Text line) {
  const char *at = line.start, *end = at + line.length;
  for (size_t column = 0; at < end;) {
    const char *start = at++;
    if (is_blank(*start)) {
      column++;
      continue;
    }
    const char *close = *start == '"' ? memchr(at, '"', (size_t)(end - at)) : NULL;
    at = close ? close + 1 : at;
    while (at < end && !at_gap(at, end, splitter->records->separator))
      at++;
    bool quoted = close && close + 1 == at;
    splitter->record.bad_quote |= *start == '"' && !quoted;
    size_t from = column;
    column += count_characters(start, at);
    add_field(splitter,
              (TextField){
                  {start + quoted, (size_t)(at - start) - (quoted ? 2 : 0)}, quoted, from, column});
  }
  end_record(0, splitter);
}

// A ruled line, or the fence of a Markdown code block.
static bool is_rule(Text line) {
  if (line.length >= 3 && !memcmp(line.start, "```", 3))
    return true;
  for (size_t i = 0; i < line.length; i++)
    if (!strchr("-=+|: \t", line.start[i]))
      return false;
  return memmem(line.start, line.length, "---", 3) || memmem(line.start, line.length, "===", 3);
}

// Below the first record, "#N/A,1" and "#3,1" are data.
static bool is_comment(const Records *records, Text line) {
  if (!line.length || *line.start != '#')
    return false;
  return !records->count || line.length == 1 || strchr(" #", line.start[1]) ||
         !memchr(line.start, records->separator, line.length);
}

// `ending` is the length of the line end that follows it.
static void split_line(Splitter *splitter, Text line, size_t ending, size_t number) {
  Records *records = splitter->records;
  if (!splitter->within_record) {
    Text trimmed = text_trim(line);
    if (is_comment(records, trimmed)) {
      if (!records->count)
        records->last_comment = (Text){trimmed.start + 1, trimmed.length - 1};
      return;
    }
    if (is_rule(trimmed))
      return;
    splitter->record.line = number;
    splitter->within_record = true;
  }
  if (records->separator == BLANKS || records->separator == WIDE_BLANKS) {
    split_at_blanks(splitter, line);
    return;
  }
  split_delimited(splitter, line);
  if (splitter->within_record) {
    split_delimited(splitter, ending ? (Text){line.start + line.length, 1} : (Text){"\n", 1});
    if (splitter->within_record && ending == 2)
      split_delimited(splitter, (Text){"\n", 1});
  }
}

// libcsv asks once, since its block is made as large as the text.
static void *allocate_for_parser(void *old, size_t size) {
  Error ignored;
  return old ? NULL : allocate_uninitialised(size, 1, &ignored);
}

bool records_split(Text text, char separator, size_t limit, Records *records, Error *error) {
  *records = (Records){.separator = separator};
  if (!(records->characters = allocate_uninitialised(text.length + 1, 1, error)))
    return false;
  Splitter splitter = {.records = records, .free_characters = records->characters, .error = error};
  csv_init(&splitter.parser, 0);
  csv_set_delim(&splitter.parser, separator == ONE_COLUMN ? 0 : (unsigned char)separator);
  csv_set_blk_size(&splitter.parser, text.length + 8);
  csv_set_realloc_func(&splitter.parser, allocate_for_parser);
  csv_set_free_func(&splitter.parser, deallocate);

  const char *at = text.start, *end = at + text.length;
  for (size_t number = 1; at < end && records->count < limit && !splitter.failed; number++) {
    const char *start = at;
    while (at < end && *at != '\n' && *at != '\r')
      at++;
    size_t ending = at == end ? 0 : *at == '\r' && at + 1 < end && at[1] == '\n' ? 2 : 1;
    split_line(&splitter, (Text){start, (size_t)(at - start)}, ending, number);
    at += ending;
    splitter.failed |= !keep_going(error);
  }
  if (splitter.within_record && !splitter.failed)
    end_badly_quoted(&splitter);
  csv_free(&splitter.parser);
  return !splitter.failed;
}

void records_free(Records *records) {
  deallocate(records->fields);
  deallocate(records->records);
  deallocate(records->characters);
  *records = (Records){0};
}

#include "io/matrix_market.h"

#include "base/runtime.h"
#include "io/file.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { SPARE_SIZE = 10000000, LONGEST_WORD = 400 };

typedef struct {
  const char *name, *next, *end; // `next` is within the current line
  long line;
  char word[LONGEST_WORD + 1];
  Error *error;
} Reader;

typedef struct {
  bool is_array, is_pattern;
  int mirror; // a_ji / a_ij if only a triangle is given, else 0
  int rows, columns;
  size_t count;
} Header;

__attribute__((format(printf, 2, 3))) static bool refuse(const Reader *reader, const char *format,
                                                         ...) {
  char cause[384];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  return FAIL(reader->error, "%.300s, line %ld: %s", reader->name, reader->line, cause);
}

static bool ends_line(const Reader *reader, const char *place) {
  return place == reader->end || *place == '\n' || *place == '\r';
}

// The length of the space at `place`, which may be a no-break space.
static int space_at(const char *place) {
  return *place == ' ' || *place == '\t' ? 1 : place[0] == '\xc2' && place[1] == '\xa0' ? 2 : 0;
}

static void skip_spaces(Reader *reader) {
  while (space_at(reader->next))
    reader->next += space_at(reader->next);
}

static bool has_word(Reader *reader) {
  skip_spaces(reader);
  return !ends_line(reader, reader->next) && *reader->next != '%';
}

// False at the end of the text.
static bool next_line(Reader *reader) {
  while (!ends_line(reader, reader->next))
    reader->next++;
  if (reader->next == reader->end)
    return false;
  reader->next += reader->next[0] == '\r' && reader->next[1] == '\n' ? 2 : 1;
  reader->line += reader->next != reader->end;
  return true;
}

// Skips blank lines and comments.
static bool find_data(Reader *reader) {
  while (!has_word(reader))
    if (!next_line(reader))
      return false;
  return true;
}

static bool read_word(Reader *reader, const char *what) {
  if (!has_word(reader))
    return refuse(reader, "%s is missing", what);
  size_t length = 0;
  for (; !ends_line(reader, reader->next) && !space_at(reader->next); reader->next++) {
    if (length == LONGEST_WORD || !*reader->next)
      return refuse(reader, "%s is not readable text", what);
    reader->word[length++] = *reader->next;
  }
  reader->word[length] = 0;
  return true;
}

static bool finish_line(Reader *reader) {
  return !has_word(reader) ||
         (read_word(reader, "the rest of the line") &&
          refuse(reader, "'%.40s' is one item more than the header allows", reader->word));
}

static bool read_whole(Reader *reader, const char *what, long long least, long long most,
                       long long *value) {
  if (!read_word(reader, what))
    return false;
  const char *digit = reader->word + (reader->word[0] == '+'), *first = digit;
  for (*value = 0; *digit >= '0' && *digit <= '9' && *value <= most; digit++)
    *value = *value * 10 + (*digit - '0');
  return (!*digit && digit != first && *value >= least && *value <= most) ||
         refuse(reader, "%s must be a whole number from %lld to %lld, not '%.40s'", what, least,
                most, reader->word);
}

// Also takes Fortran's 1.5D-03 and a Unicode minus.
static bool read_value(Reader *reader, real *value) {
  if (!read_word(reader, "the value"))
    return false;
  char plain[LONGEST_WORD + 1], *to = plain;
  for (const char *from = reader->word; *from; from++, to++) {
    *to = *from == 'D' || *from == 'd' ? 'e' : *from;
    if (*from == '\xe2' && !strncmp(from, "\xe2\x88\x92", 3)) {
      *to = '-';
      from += 2;
    }
  }
  *to = 0;
  return (real_parse(plain, value) && real_is_finite(*value)) ||
         refuse(reader, "the value must be a finite number%s, not '%.40s'",
                strchr(plain, ',') ? " with a decimal point" : "", reader->word);
}

// The position of the next word in a list, in either case; -1 on failure.
static int read_keyword(Reader *reader, const char *what, const char *const *known) {
  if (!read_word(reader, what))
    return -1;
  for (int i = 0; known[i]; i++)
    if (!strcasecmp(reader->word, known[i]))
      return i;
  refuse(reader, "%s cannot be '%.40s'; the nearest is '%s'", what, reader->word,
         nearest_word(reader->word, known));
  return -1;
}

static bool read_banner(Reader *reader, Header *header) {
  static const char *const objects[] = {"matrix", NULL};
  static const char *const formats[] = {"coordinate", "array", NULL};
  static const char *const fields[] = {"pattern", "complex",          "real", "double",
                                       "integer", "unsigned-integer", NULL};
  static const char *const symmetries[] = {"skew-symmetric", "general", "symmetric", "hermitian",
                                           NULL};
  static const char banner[] = "MatrixMarket";
  for (skip_spaces(reader); ends_line(reader, reader->next) && next_line(reader);)
    skip_spaces(reader);
  reader->next += strspn(reader->next, "% ");
  if (strncasecmp(reader->next, banner, sizeof banner - 1) != 0)
    return refuse(reader, "a Matrix Market file must start with a line such as "
                          "'%%%%MatrixMarket matrix coordinate real general'");
  reader->next += sizeof banner - 1;
  int format = 0, field = 0, symmetry = 0;
  if (read_keyword(reader, "the kind of object", objects) < 0 ||
      (format = read_keyword(reader, "the format", formats)) < 0 ||
      (field = read_keyword(reader, "the type of the entries", fields)) < 0 ||
      (symmetry = read_keyword(reader, "the symmetry", symmetries)) < 0)
    return false;
  if (field == 1)
    return refuse(reader, "the matrix is complex: save its real and imaginary parts in two files");
  *header = (Header){
      .is_array = format == 1, .is_pattern = field == 0, .mirror = int_min(symmetry - 1, 1)};
  if (header->is_array && header->is_pattern)
    return refuse(reader, "a pattern must be in coordinate format");
  return finish_line(reader);
}

static bool read_sizes(Reader *reader, Header *header, size_t length, int spare_size) {
  long long rows = 0, columns = 0, count = 0;
  long long most = (long long)fmin((double)length + spare_size, INT_MAX - 1);
  if (!find_data(reader))
    return refuse(reader, "the file ends before the line with the sizes");
  if (!read_whole(reader, "the number of rows", 0, most, &rows) ||
      !read_whole(reader, "the number of columns", 0, most, &columns) ||
      (!header->is_array &&
       !read_whole(reader, "the number of entries", 0, LLONG_MAX / 16, &count)))
    return false;
  if (header->mirror && rows != columns)
    return refuse(reader, "a matrix with a symmetry must be square, not %lld x %lld", rows,
                  columns);
  if (header->is_array)
    count = header->mirror ? rows * (rows + header->mirror) / 2 : rows * columns;
  if (count > (reader->end - reader->next) / 2)
    return refuse(reader, "the file is too short for its %lld entries: is it cut off?", count);
  header->rows = (int)rows;
  header->columns = (int)columns;
  header->count = (size_t)count;
  return finish_line(reader);
}

static bool find_entry(Reader *reader, const Header *header, size_t done) {
  if (!find_data(reader))
    return refuse(reader, "the file ends after %zu of its %zu entries", done, header->count);
  return keep_going(reader->error);
}

static Matrix *read_array(Reader *reader, const Header *header) {
  real *values = NULL;
  Matrix *matrix = matrix_new_dense(header->rows, header->columns, &values, reader->error);
  size_t done = 0;
  for (ptrdiff_t j = 0, rows = header->rows; matrix && j < header->columns; j++)
    for (ptrdiff_t i = header->mirror ? j + (header->mirror < 0) : 0; i < rows; i++) {
      if (!find_entry(reader, header, done++) || !read_value(reader, &values[i + j * rows]) ||
          !finish_line(reader)) {
        release(matrix);
        return NULL;
      }
      if (header->mirror)
        values[j + i * rows] = header->mirror * values[i + j * rows];
    }
  return matrix;
}

// `side` remembers in which triangle the entries lie. Both would count each entry twice.
static bool check_triangle(Reader *reader, const Header *header, long long offset, real value,
                           int *side) {
  if (header->mirror < 0 && offset == 0 && value != 0)
    return refuse(reader, "the diagonal of a skew-symmetric matrix must be zero");
  if (header->mirror && offset * *side < 0)
    return refuse(reader, "a matrix with a symmetry must list one triangle only; if it lists all "
                          "its entries, write 'general' in the first line");
  if (offset)
    *side = offset > 0 ? 1 : -1;
  return true;
}

static Matrix *read_coordinates(Reader *reader, const Header *header) {
  Arena scratch = {0};
  size_t room = header->count * (header->mirror ? 2 : 1), count = 0;
  int *row = ARENA_ALLOCATE(&scratch, int, 2 * room, reader->error), side = 0;
  real *values = row ? ARENA_ALLOCATE(&scratch, real, room, reader->error) : NULL;
  bool ok = values != NULL;
  for (size_t done = 0; ok && done < header->count; done++) {
    long long place[2] = {0};
    real value = 1;
    ok = find_entry(reader, header, done) &&
         read_whole(reader, "the row", 1, header->rows, &place[0]) &&
         read_whole(reader, "the column", 1, header->columns, &place[1]) &&
         (header->is_pattern || read_value(reader, &value)) && finish_line(reader) &&
         check_triangle(reader, header, place[0] - place[1], value, &side);
    for (int copy = 0; ok && copy <= (header->mirror && place[0] != place[1]); copy++) {
      row[count] = (int)place[copy] - 1;
      row[room + count] = (int)place[!copy] - 1;
      values[count++] = copy ? header->mirror * value : value;
    }
  }
  Matrix *matrix = ok ? matrix_from_triplets(header->rows, header->columns, count, row, row + room,
                                             values, reader->error)
                      : NULL;
  arena_free(&scratch);
  return matrix;
}

Matrix *matrix_market_parse(const char *text, size_t length, const char *name, int spare_size,
                            Error *error) {
  Reader reader = {.name = name, .next = text, .end = text + length, .line = 1, .error = error};
  Header header = {0};
  if (!read_banner(&reader, &header) || !read_sizes(&reader, &header, length, spare_size))
    return NULL;
  Matrix *matrix = (header.is_array ? read_array : read_coordinates)(&reader, &header);
  if (!matrix)
    return NULL;
  if (find_data(&reader))
    refuse(&reader, "there are more entries than the %zu that the header gives", header.count);
  else if (!matrix_is_finite(matrix))
    refuse(&reader, "the sum of repeated entries overflows");
  else
    return matrix;
  release(matrix);
  return NULL;
}

Matrix *matrix_market_load(const char *path, Error *error) {
  if (file_has_extension(path, ".gz") || file_has_extension(path, ".bz2"))
    return FAIL_NULL(error, "%.300s is compressed: unpack it first", path);
  size_t length = 0;
  char *text = file_read_text(path, &length, error);
  Matrix *matrix = text ? matrix_market_parse(text, length, path, SPARE_SIZE, error) : NULL;
  deallocate(text);
  return matrix;
}

static void print_value(OutputFile *file, real value) {
#ifdef SALTUS_QUAD
  char digits[64];
  quadmath_snprintf(digits, sizeof digits, "%.35Qe", value);
  char *point = digits + 1 + (digits[0] == '-'); // whatever the locale put there
  file_print(file, "%.*s.%s\n", (int)(point - digits), digits, strrchr(digits, 'e') - 35);
#else
  file_print(file, "%.17g\n", value);
#endif
}

bool matrix_market_save(const Matrix *matrix, const char *path, Error *error) {
  if (!matrix_is_finite(matrix))
    return FAIL(error, "cannot save %.300s: an entry is not finite", path);
  OutputFile *file = file_create(path, error);
  if (!file)
    return false;
  bool dense = matrix_is_dense(matrix), ok = true;
  file_print(file, "%%%%MatrixMarket matrix %s real general\n%d %d", dense ? "array" : "coordinate",
             matrix->rows, matrix->columns);
  if (!dense)
    file_print(file, " %zu", matrix_nonzeros(matrix));
  file_put(file, "\n", 1);
  for (ptrdiff_t j = 0; dense && j < matrix->columns && (ok = keep_going(error)); j++)
    for (ptrdiff_t i = 0; i < matrix->rows; i++)
      print_value(file, matrix->block[0][i + j * matrix->rows]);
  for (int i = 0; !dense && i < matrix->rows && (ok = keep_going(error)); i++)
    for (RowEntry entry = matrix_row(matrix, i); row_next(&entry);) {
      file_print(file, "%d %d ", i + 1, entry.column + 1);
      print_value(file, entry.value);
    }
  if (ok)
    return file_commit(file, error);
  file_abandon(file);
  return false;
}

// VTK's XML format for unstructured grids. Each array is its size in bytes and then its data, all
// in one run of base64, so the file is well-formed XML and every double is exact.
#include "base/runtime.h"
#include "io/results.h"
#include "mesh/create.h"
#include "mesh/reference.h"

#include <string.h>

enum { BUFFER = 3 * 4096 };

typedef struct {
  OutputFile *file;
  size_t count;
  unsigned char bytes[BUFFER + 16];
} Array;

static void encode(Array *array, size_t count) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  char text[BUFFER / 3 * 4];
  size_t length = 0;
  for (size_t i = 0; i < count; i += 3) {
    unsigned group =
        (unsigned)array->bytes[i] << 16 | (unsigned)array->bytes[i + 1] << 8 | array->bytes[i + 2];
    for (size_t j = 0; j < 4; j++)
      text[length++] = (char)(i + j <= count ? digits[group >> (18 - 6 * j) & 63] : '=');
  }
  file_put(array->file, text, length);
  array->count -= count;
  memmove(array->bytes, array->bytes + count, array->count);
}

static inline void put(Array *array, const void *bytes, size_t count) {
  memcpy(array->bytes + array->count, bytes, count);
  array->count += count;
  if (array->count >= BUFFER)
    encode(array, BUFFER);
}

static void put_real(Array *array, real value) {
  put(array, &(double){(double)value}, sizeof(double));
}

static void put_integer(Array *array, int32_t value) {
  put(array, &value, sizeof value);
}

static void put_name(OutputFile *file, const char *attribute, const char *name) {
  file_print(file, " %s=\"", attribute);
  for (; *name; name++)
    if (strchr("<>&\"'", *name))
      file_print(file, "&#%d;", *name);
    else
      file_put(file, name, 1);
  file_put(file, "\"", 1);
}

static void open_array(Array *array, const char *name, const char *type, int components,
                       size_t count) {
  size_t size = !strcmp(type, "Float64") ? 8 : !strcmp(type, "Int32") ? 4 : 1;
  file_print(array->file, "<DataArray type=\"%s\"", type);
  put_name(array->file, "Name", name);
  if (components > 1)
    file_print(array->file, " NumberOfComponents=\"%d\"", components);
  file_print(array->file, " format=\"binary\">\n");
  put(array, &(uint64_t){count * (size_t)components * size}, sizeof(uint64_t));
}

static void close_array(Array *array) {
  memset(array->bytes + array->count, 0, 2);
  encode(array, array->count);
  file_print(array->file, "\n</DataArray>\n");
}

#define FOR_EACH_CHUNK(drawing)                                                                    \
  for (const Chunk *chunk = (drawing)->chunks; chunk < (drawing)->chunks + (drawing)->chunk_count; \
       chunk++)

static bool write_points(Drawing *drawing, Array *array, Error *error) {
  open_array(array, "Points", "Float64", 3, drawing->point_count);
  FOR_EACH_CHUNK(drawing) {
    for (int i = 0; i < chunk->count; i++)
      for (ptrdiff_t q = 0; q < chunk->lattice->point_count; q++) {
        real x[3];
        mesh_map(drawing->mesh, chunk->cells[i], chunk->lattice->points + 3 * q, x, NULL);
        for (int k = 0; k < 3; k++)
          put_real(array, x[k]);
      }
    progress_update(&drawing->progress, -1);
    if (!keep_going(error))
      return false;
  }
  close_array(array);
  return true;
}

// VTK wants a positive Jacobian, and corners in Gmsh's order.
static void put_pieces(const Mesh *mesh, int cell, const Lattice *lattice, int first_point,
                       Array *array) {
  Shape shape = mesh_shape(mesh, cell);
  real centre[3], x[3], jacobian[3][3], cofactors[3][3];
  shape_centre(shape, centre);
  mesh_map(mesh, cell, centre, x, jacobian);
  int mirrored = matrix_cofactors(mesh->dim, jacobian, cofactors) < 0, count = shape_corners(shape);
  for (ptrdiff_t piece = 0; piece < lattice->piece_count; piece++)
    for (int c = 0; c < count; c++) {
      int corner = shape_gmsh_corner(shape, c) ^ (mirrored && (c < 2 || !shape_is_simplex(shape)));
      put_integer(array, first_point + lattice->corners[piece * count + corner]);
    }
}

static void write_cells(const Drawing *drawing, Array *array) {
  static const uint8_t types[SHAPE_COUNT] = {1, 3, 5, 9, 10, 12};
  int first_point = 0, end = 0;
  open_array(array, "connectivity", "Int32", 1, drawing->corner_count);
  FOR_EACH_CHUNK(drawing) {
    for (int i = 0; i < chunk->count; i++, first_point += chunk->lattice->point_count)
      put_pieces(drawing->mesh, chunk->cells[i], chunk->lattice, first_point, array);
  }
  close_array(array);
  open_array(array, "offsets", "Int32", 1, drawing->piece_count);
  FOR_EACH_CHUNK(drawing) {
    for (int piece = 0; piece < chunk->count * chunk->lattice->piece_count; piece++)
      put_integer(array, end += shape_corners(chunk->shape));
  }
  close_array(array);
  open_array(array, "types", "UInt8", 1, drawing->piece_count);
  FOR_EACH_CHUNK(drawing) {
    for (int piece = 0; piece < chunk->count * chunk->lattice->piece_count; piece++)
      put(array, &types[chunk->shape], 1);
  }
  close_array(array);
}

// ParaView knows vectors and tensors only in 3D, so smaller ones are padded with zeros.
static int padded_count(const Lowered *shape) {
  if (shape->rank == 1 && shape->count <= 3)
    return 3;
  return shape->rank == 2 && shape->extent[0] <= 3 && shape->extent[1] <= 3 ? 9 : shape->count;
}

static real padded_entry(const Lowered *shape, const real *values, int entry) {
  if (shape->rank != 2 || padded_count(shape) == shape->count)
    return entry < shape->count ? values[entry] : 0;
  int row = entry / 3, column = entry % 3;
  return row < shape->extent[0] && column < shape->extent[1]
             ? values[row * shape->extent[1] + column]
             : 0;
}

static bool write_point_data(Drawing *drawing, int result, Array *array, Error *error) {
  const Lowered *shape = sampler_shape(drawing->samplers[result]);
  int components = padded_count(shape);
  open_array(array, drawing->results[result].name, "Float64", components, drawing->point_count);
  FOR_EACH_CHUNK(drawing) {
    if (!drawing_sample(drawing, result, chunk, error))
      return false;
    const real *values = drawing->values[result];
    for (int q = 0; q < chunk->count * chunk->lattice->point_count; q++, values += shape->count)
      for (int entry = 0; entry < components; entry++)
        put_real(array, padded_entry(shape, values, entry));
  }
  close_array(array);
  return true;
}

// Without values, the cells' numbers.
static void write_cell_data(const Drawing *drawing, const char *name, const real *values,
                            Array *array) {
  open_array(array, name, values ? "Float64" : "Int32", 1, drawing->piece_count);
  FOR_EACH_CHUNK(drawing) {
    for (int i = 0; i < chunk->count; i++)
      for (int piece = 0; piece < chunk->lattice->piece_count; piece++)
        if (values)
          put_real(array, values[chunk->cells[i]]);
        else
          put_integer(array, chunk->cells[i] + 1);
  }
  close_array(array);
}

// The first scalar and the first vector are those that a viewer shows at once.
static void open_point_data(const Drawing *drawing) {
  bool named[2] = {false, false};
  file_print(drawing->file, "<PointData");
  for (int i = 0; i < drawing->result_count; i++) {
    int count = drawing->samplers[i] ? padded_count(sampler_shape(drawing->samplers[i])) : 0;
    if ((count == 1 || count == 3) && !named[count == 3]) {
      named[count == 3] = true;
      put_name(drawing->file, count == 3 ? "Vectors" : "Scalars", drawing->results[i].name);
    }
  }
  file_print(drawing->file, ">\n");
}

bool write_vtu(Drawing *drawing, Error *error) {
  OutputFile *file = drawing->file;
  Array array = {.file = file};
  file_print(file,
             "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
             "byte_order=\"%s\" header_type=\"UInt64\">\n<UnstructuredGrid>\n"
             "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n",
             __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian",
             drawing->point_count, drawing->piece_count);
  if (!write_points(drawing, &array, error))
    return false;
  file_print(file, "</Points>\n<Cells>\n");
  write_cells(drawing, &array);
  file_print(file, "</Cells>\n");
  open_point_data(drawing);
  for (int i = 0; i < drawing->result_count; i++)
    if (drawing->samplers[i] && !write_point_data(drawing, i, &array, error))
      return false;
  file_print(file, "</PointData>\n<CellData>\n");
  for (int i = 0; i < drawing->result_count; i++)
    if (!drawing->samplers[i])
      write_cell_data(drawing, drawing->results[i].name, drawing->results[i].per_cell, &array);
  write_cell_data(drawing, "cell", NULL, &array);
  file_print(file, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
  return keep_going(error);
}

// Files and folders, for the library.
#include "io/file.h"
#include "base/memory.h"
#include "bind/support/bind.h"

#include <dirent.h>
#include <stdio.h>
#include <sys/stat.h>

static int push_text(lua_State *L) {
  lua_pushlstring(L, lua_touserdata(L, 1), (size_t)lua_tointeger(L, 2));
  return 1;
}

// Pushing may raise, so it is protected while the text is still ours to free.
static int text_result(lua_State *L, char *text, size_t length, const Error *error) {
  if (!text)
    bind_fail(L, error);
  lua_pushcfunction(L, push_text);
  lua_pushlightuserdata(L, text);
  lua_pushinteger(L, (lua_Integer)length);
  int status = lua_pcall(L, 2, 1, 0);
  deallocate(text);
  return status == LUA_OK ? 1 : lua_error(L);
}

static int read_with(lua_State *L, char *(*reader)(const char *, size_t *, Error *)) {
  Error error;
  size_t length = 0;
  char *text = reader(bind_string(L, 1, "the path"), &length, &error);
  return text_result(L, text, length, &error);
}

static int read_bytes(lua_State *L) {
  return read_with(L, file_read);
}

static int read_text(lua_State *L) {
  return read_with(L, file_read_text);
}

static int decode_text(lua_State *L) {
  Error error;
  size_t count, length = 0;
  const char *bytes = luaL_checklstring(L, 1, &count);
  char *text = text_decode(bytes, count, luaL_checkstring(L, 2), &length, &error);
  return text_result(L, text, length, &error);
}

static int write_bytes(lua_State *L) {
  Error error;
  size_t count;
  const char *path = bind_string(L, 1, "the path"), *bytes = luaL_checklstring(L, 2, &count);
  if (!file_write(path, bytes, count, &error))
    bind_fail(L, &error);
  return 0;
}

static int make_folder(lua_State *L) {
  Error error;
  if (!file_make_folder(bind_string(L, 1, "the folder"), &error))
    bind_fail(L, &error);
  return 0;
}

static int push_entries(lua_State *L) {
  DIR *folder = lua_touserdata(L, 1);
  lua_newtable(L);
  for (const struct dirent *entry; (entry = readdir(folder));)
    if (*entry->d_name != '.') {
      lua_pushstring(L, entry->d_name);
      lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
    }
  return 1;
}

// The names in a folder, in no order and less the hidden ones, or nil.
static int list_folder(lua_State *L) {
  DIR *folder = opendir(bind_string(L, 1, "the folder"));
  if (!folder)
    return 0;
  lua_pushcfunction(L, push_entries);
  lua_pushlightuserdata(L, folder);
  int status = lua_pcall(L, 1, 1, 0);
  (void)closedir(folder);
  return status == LUA_OK ? 1 : lua_error(L);
}

// A script's bytes, for the sake of a message, or nil. It leaves pipes alone, which cannot be read
// twice, and involves no other MPI rank, since an error may be this one's alone.
static int peek_script(lua_State *L) {
  enum { LONGEST = 1 << 18 };
  const char *path = bind_string(L, 1, "the path");
  struct stat status;
  if (stat(path, &status) || !S_ISREG(status.st_mode) || status.st_size > LONGEST)
    return 0;
  luaL_Buffer buffer;
  char *bytes = luaL_buffinitsize(L, &buffer, (size_t)status.st_size);
  FILE *file = fopen(path, "rb");
  if (!file)
    return 0;
  size_t count = fread(bytes, 1, (size_t)status.st_size, file);
  (void)fclose(file);
  luaL_pushresultsize(&buffer, count);
  return 1;
}

void bind_open_file(lua_State *L) {
  static const luaL_Reg functions[] = {{"read_file", read_bytes},    {"read_text", read_text},
                                       {"decode_text", decode_text}, {"write_file", write_bytes},
                                       {"make_folder", make_folder}, {"list_folder", list_folder},
                                       {"peek_script", peek_script}, {NULL, NULL}};
  bind_internal_functions(L, functions);
}

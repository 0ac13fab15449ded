// What lua/saltus/program/ranks.lua builds on.
#include "bind/support/bind.h"
#include "mpi/job.h"
#include "mpi/mpi_host.h"
#include "mpi/stream.h"

#include <stdio.h>

static lua_State *script;

// Only called when the job is about to end.
static const char *locate(void) {
  static char place[LUA_IDSIZE + 32];
  if (!lua_checkstack(script, 2))
    return "";
  bind_push_location(script);
  int length = (int)lua_rawlen(script, -1) - (int)sizeof ": " + 1;
  (void)snprintf(place, sizeof place, "%.*s", int_max(length, 0), lua_tostring(script, -1));
  return place;
}

// meet(step)
static int meet(lua_State *L) {
  Error error;
  ranks_agree(luaL_checkstring(L, 1), 0, true, &error);
  return 0;
}

// broadcast(step, text) gives rank 0's text.
static int broadcast(lua_State *L) {
  size_t length = 0;
  const char *text = luaL_optlstring(L, 2, "", &length);
  meet(L);
  ranks.broadcast(&length, sizeof length);
  luaL_Buffer buffer;
  char *bytes = luaL_buffinitsize(L, &buffer, length);
  meet(L); // which a rank without the memory does not reach
  ranks.broadcast(ranks.rank == 0 ? (char *)text : bytes, length);
  if (ranks.rank == 0)
    lua_pushlstring(L, text, length);
  else
    luaL_pushresultsize(&buffer, length);
  return 1;
}

// A file of Lua's io library. On rank 0 its user value is the true file.
typedef struct {
  luaL_Stream stream;
  StreamSource source;
} SharedFile;

static int close_file(lua_State *L) {
  SharedFile *file = lua_touserdata(L, 1);
  file->source.closing = true;
  int results = luaL_fileresult(L, fclose(file->stream.f) == 0, NULL);
  if (results > 1 || lua_getiuservalue(L, 1, 1) == LUA_TNIL)
    return results > 1 ? results : luaL_fileresult(L, true, NULL);
  luaL_Stream *original = lua_touserdata(L, -1);
  lua_CFunction close = original->closef;
  original->closef = NULL;
  lua_insert(L, 1);
  return close ? close(L) : 0;
}

// share_file(file or nil, mode). The collector finalises the newer object first, so the shared
// file is flushed before the true one closes.
static int share_file(lua_State *L) {
  const luaL_Stream *original = luaL_testudata(L, 1, LUA_FILEHANDLE);
  const char *mode = luaL_checkstring(L, 2);
  SharedFile *file = lua_newuserdatauv(L, sizeof *file, 1);
  *file = (SharedFile){.source.descriptor = original ? fileno(original->f) : -1};
  luaL_setmetatable(L, LUA_FILEHANDLE);
  if (original) {
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
  }
  if (!(file->stream.f = shared_stream(&file->source, mode)))
    bind_error(L, "not enough memory to open a file");
  file->stream.closef = close_file;
  return 1;
}

void mpi_open(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"meet", meet}, {"broadcast", broadcast}, {"share_file", share_file}, {NULL, NULL}};
  if (ranks.count == 1)
    return;
  script = L;
  job_set_locator(locate);
  lua_getglobal(L, "require");
  lua_pushliteral(L, "saltus.program.ranks");
  lua_call(L, 1, 1);
  luaL_newlib(L, functions);
  lua_pushboolean(L, ranks.rank == 0);
  lua_setfield(L, -2, "is_first");
  lua_call(L, 1, 0);
}

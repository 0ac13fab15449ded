// What the host calls when it is compiled as saltus-mpi.
#ifndef SALTUS_MPI_MPI_HOST_H
#define SALTUS_MPI_MPI_HOST_H

#include <lua.h>

// Starts MPI and PETSc, fills in the core's hooks, and silences all ranks but 0.
void mpi_start(void);
// Makes Lua's files, clocks and random numbers the same on every rank.
void mpi_open(lua_State *L);
// Ends the whole job after an error that the script did not catch, on this rank or on all.
_Noreturn void mpi_fail(const char *message);

#endif

# saltus-mpi: the core's own objects, with the host compiled again and src/mpi added. The MUMPS of
# plain saltus carries a stand-in for MPI, so the parallel one, which PETSc uses too, replaces it.
pkg_check_modules(PETSC REQUIRED petsc ompi-c)
find_library(dmumps_LIBRARY dmumps REQUIRED)
file(GLOB mpi_sources CONFIGURE_DEPENDS src/mpi/*.c)

add_executable(saltus-mpi ${host_sources} ${mpi_sources})
target_compile_definitions(saltus-mpi PRIVATE SALTUS_MPI)
target_include_directories(saltus-mpi SYSTEM PRIVATE ${PETSC_INCLUDE_DIRS})
target_link_libraries(saltus-mpi PRIVATE core ${dmumps_LIBRARY} ${PETSC_LINK_LIBRARIES}
                      ${LUA_LINK_LIBRARIES} ${readline_LIBRARY})
set_target_properties(saltus-mpi PROPERTIES PARALLEL_MUMPS ON EXCLUDE_FROM_ALL ON)
install(TARGETS saltus-mpi DESTINATION bin COMPONENT mpi EXCLUDE_FROM_ALL)

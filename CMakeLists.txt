cmake_minimum_required(VERSION 3.20)
project(saltus VERSION 0.1.0 LANGUAGES C)

option(SALTUS_SANITIZE "Build with ASan and UBSan" OFF)
option(SALTUS_FUZZ "Offer the libFuzzer targets, which need Clang" OFF)
option(SALTUS_MPI "Offer saltus-mpi, which needs PETSc and MPI" OFF)
option(SALTUS_WERROR "Treat warnings as errors" OFF)
option(SALTUS_DISPATCH "Also build kernels for AVX2 and AVX-512, chosen at run time" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED)
pkg_check_modules(LUA REQUIRED lua5.4)
# The shared LAPACKE binds thousands of symbols at every start, and we call a few of its wrappers.
find_library(lapacke_wrappers NAMES liblapacke.a lapacke REQUIRED)
foreach(library openblas dmumps_seq metis sleef csv fftw3 fftw3q readline)
  find_library(${library}_LIBRARY ${library} REQUIRED)
endforeach()

add_compile_definitions(_GNU_SOURCE SALTUS_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wconversion -fno-math-errno $<$<BOOL:${SALTUS_WERROR}>:-Werror>)
include_directories(src)
include_directories(SYSTEM ${LUA_INCLUDE_DIRS})
link_libraries(OpenMP::OpenMP_C)
if(SALTUS_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*.c)
list(FILTER sources EXCLUDE REGEX "^src/(host|mpi)/")
set(simd_sources ${sources})
list(FILTER simd_sources INCLUDE REGEX "\\.simd\\.c$")
set(simd_options -O3)
if(SALTUS_SANITIZE)
  # With every check, the unrolled kernels take minutes to compile. ASan still sees each access.
  set(simd_options -fno-sanitize=null,alignment,pointer-overflow,object-size,signed-integer-overflow
                   -fno-sanitize-address-use-after-scope)
endif()
set_source_files_properties(${simd_sources} PROPERTIES COMPILE_OPTIONS "${simd_options}")
file(GLOB host_sources CONFIGURE_DEPENDS src/host/*.c)

# The Lua library, and the list of bindings, as generated C.
file(GLOB_RECURSE lua_files CONFIGURE_DEPENDS lua/*.lua)
add_custom_command(
  OUTPUT built_in_modules.c
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}/lua -DOUTPUT=built_in_modules.c
          -P ${PROJECT_SOURCE_DIR}/src/cmake/embed_lua.cmake
  DEPENDS ${lua_files} src/cmake/embed_lua.cmake VERBATIM)
file(GLOB bindings CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/src/bind src/bind/*.c)
string(REGEX REPLACE "([a-z0-9_]+)\\.c;?" "void bind_open_\\1(lua_State *L);\n" declared "${bindings}")
string(REGEX REPLACE "([a-z0-9_]+)\\.c;?" "  bind_open_\\1(L);\n" called "${bindings}")
file(CONFIGURE OUTPUT bindings.c CONTENT
     "#include \"bind/support/registry.h\"\n${declared}void bind_open_all(lua_State *L) {\n${called}}\n")
add_library(generated OBJECT built_in_modules.c ${PROJECT_BINARY_DIR}/bindings.c)

set(sequential_mumps $<$<NOT:$<BOOL:$<TARGET_PROPERTY:PARALLEL_MUMPS>>>:${dmumps_seq_LIBRARY}>)
set(numerical_libraries ${sequential_mumps} ${metis_LIBRARY} ${lapacke_wrappers}
    ${openblas_LIBRARY} ${sleef_LIBRARY} ${csv_LIBRARY} ${fftw3_LIBRARY} m)

add_library(core STATIC ${sources} $<TARGET_OBJECTS:generated>)
target_link_libraries(core PUBLIC ${numerical_libraries})
if(SALTUS_DISPATCH AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_definitions(core PUBLIC SALTUS_SIMD_DISPATCH)
  set(AVX2_flags -mavx2 -mfma)
  set(AVX512_flags -mavx512f -mavx512dq -mavx512vl -mfma -mprefer-vector-width=512)
  foreach(level AVX2 AVX512)
    add_library(kernels_${level} OBJECT ${simd_sources})
    target_compile_definitions(kernels_${level} PRIVATE SALTUS_SIMD_DISPATCH SALTUS_SIMD_${level})
    target_compile_options(kernels_${level} PRIVATE ${${level}_flags})
    target_sources(core PRIVATE $<TARGET_OBJECTS:kernels_${level}>)
  endforeach()
endif()

add_executable(saltus ${host_sources})
target_link_libraries(saltus PRIVATE core ${LUA_LINK_LIBRARIES} ${readline_LIBRARY})

# saltus.so, for a stock Lua. It must stay loaded until OpenMP's threads have gone.
add_library(module MODULE $<TARGET_OBJECTS:generated>)
set_target_properties(module PROPERTIES PREFIX "" OUTPUT_NAME saltus)
target_link_libraries(module PRIVATE core)
target_link_options(module PRIVATE LINKER:-z,nodelete LINKER:--undefined=luaopen_saltus)

# Where the programs find papers/ before they are installed.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/scripts ${PROJECT_BINARY_DIR}/saltus-data SYMBOLIC)

# The same sources in quadruple precision.
add_library(core_quad STATIC ${sources} $<TARGET_OBJECTS:generated>)
target_compile_definitions(core_quad PUBLIC SALTUS_QUAD)
target_link_libraries(core_quad PUBLIC ${numerical_libraries} ${fftw3q_LIBRARY} quadmath)
add_executable(saltus-quad ${host_sources})
target_link_libraries(saltus-quad PRIVATE core_quad ${LUA_LINK_LIBRARIES} ${readline_LIBRARY})

# Each file tests/c/NAME.c is the cmocka program test_NAME.
find_library(cmocka_LIBRARY cmocka)
if(cmocka_LIBRARY)
  add_custom_target(c_tests)
  file(GLOB c_tests CONFIGURE_DEPENDS tests/c/*.c)
  foreach(source IN LISTS c_tests)
    get_filename_component(name ${source} NAME_WE)
    add_executable(test_${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(test_${name} PRIVATE core ${cmocka_LIBRARY})
    add_dependencies(c_tests test_${name})
  endforeach()
endif()

if(SALTUS_MPI)
  include(src/cmake/mpi.cmake)
endif()
if(SALTUS_FUZZ)
  include(src/cmake/fuzz.cmake)
endif()
include(src/cmake/install.cmake)

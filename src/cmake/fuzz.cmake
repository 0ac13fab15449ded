# For scripts/fuzz, with Clang: each file tests/fuzz/NAME.c is the libFuzzer program fuzz_NAME.
# The readers stand only on these layers, so the rest is not built.
set(reader_sources ${sources})
list(FILTER reader_sources INCLUDE REGEX "^src/(base|io|linalg|mesh)/")
add_library(readers STATIC EXCLUDE_FROM_ALL ${reader_sources})
target_compile_options(readers PUBLIC -fsanitize=fuzzer-no-link -ffunction-sections)
target_link_libraries(readers PUBLIC ${numerical_libraries})

file(GLOB fuzz_targets CONFIGURE_DEPENDS tests/fuzz/*.c)
foreach(source IN LISTS fuzz_targets)
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(fuzz_${name} PRIVATE readers)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer LINKER:--gc-sections)
endforeach()

# `cmake --install` and `cpack`. The folders are fixed relative to each other, because the programs
# find their files from their own place (base/installation.c).
install(TARGETS saltus saltus-quad DESTINATION bin)
install(TARGETS module DESTINATION lib/lua/5.4)
install(DIRECTORY scripts/papers examples DESTINATION share/saltus)
install(DIRECTORY docs/editor DESTINATION share/saltus OPTIONAL)
install(FILES docs/saltus.1 DESTINATION share/man/man1)
install(FILES README.md DESTINATION share/doc/saltus)
install(DIRECTORY docs DESTINATION share/doc/saltus PATTERN saltus.1 EXCLUDE PATTERN editor EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The saltus developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "laboratory for discretisations of differential equations")
set(CPACK_PACKAGE_DESCRIPTION
    "A discontinuous Galerkin or finite difference method is written in Lua as it
stands in a paper, and ends as a convergence table, a CSV file and a figure.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot-qt | gnuplot-x11, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "lua5.4, gmsh")
include(CPack)

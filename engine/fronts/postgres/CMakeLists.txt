find_program(PG_CONFIG pg_config HINTS /usr/lib/postgresql/15/bin)
foreach(fact version includedir-server pkglibdir sharedir)
  execute_process(COMMAND ${PG_CONFIG} --${fact} OUTPUT_VARIABLE pg_${fact}
                  OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endforeach()
if(NOT pg_version MATCHES "^PostgreSQL 15" OR NOT EXISTS ${pg_includedir-server}/postgres.h)
  message(STATUS "Without the server headers of PostgreSQL 15, its extension is left out")
  unset(PG_CONFIG CACHE)
  return()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(rockhop_postgres MODULE ${sources})
target_include_directories(rockhop_postgres SYSTEM PRIVATE ${pg_includedir-server})
# The server's inline functions are written for these.
target_compile_options(rockhop_postgres PRIVATE -fno-strict-aliasing -fwrapv)
target_link_libraries(rockhop_postgres PRIVATE rockhop_static)
target_link_options(rockhop_postgres PRIVATE LINKER:--exclude-libs,ALL)
string(REGEX MATCH "([0-9]+)\\.([0-9]+)" _ ${pg_version})
set_target_properties(rockhop_postgres PROPERTIES PREFIX "" OUTPUT_NAME rockhop
                      SERVER_MAJOR ${CMAKE_MATCH_1} SERVER_MINOR ${CMAKE_MATCH_2}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/postgres)

if(ROCKHOP_INSTALL)
  install(TARGETS rockhop_postgres LIBRARY DESTINATION ${pg_pkglibdir}
          COMPONENT postgres EXCLUDE_FROM_ALL)
  install(FILES rockhop.control rockhop--1.sql rockhop--1--2.sql
                rockhop_age.control rockhop_age--1.sql
          DESTINATION ${pg_sharedir}/extension COMPONENT postgres EXCLUDE_FROM_ALL)
endif()

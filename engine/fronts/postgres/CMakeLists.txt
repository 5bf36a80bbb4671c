find_program(PG_CONFIG pg_config HINTS /usr/lib/postgresql/15/bin)
set(ROCKHOP_OTHER_PG_CONFIGS "" CACHE STRING "The pg_config of more servers to build for, as in tests")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
file(GLOB scripts CONFIGURE_DEPENDS *.control *.sql)

# A server that was built on an older C library asks for this header, which is now part of locale.h.
set(missing_headers ${CMAKE_CURRENT_BINARY_DIR}/missing_headers)
file(CONFIGURE OUTPUT ${missing_headers}/xlocale.h CONTENT "#include <locale.h>\n")

# Makes the target rockhop_NAME and the install component NAME, if the server will do. In NAME,
# MAJOR stands for its version. The component NAME_deb has Debian's paths, wherever the server lies.
function(add_extension name pg_config)
  foreach(fact version includedir includedir-server pkglibdir sharedir)
    execute_process(COMMAND ${pg_config} --${fact} OUTPUT_VARIABLE pg_${fact}
                    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  endforeach()
  if(NOT pg_version MATCHES "^PostgreSQL (1[5-8])\\.([0-9]+)"
     OR NOT EXISTS ${pg_includedir-server}/postgres.h)
    message(STATUS "Without the server headers of PostgreSQL 15 to 18, its extension is left out")
    return()
  endif()
  set(major ${CMAKE_MATCH_1})
  set(minor ${CMAKE_MATCH_2})
  string(REPLACE MAJOR ${major} name ${name})
  set(target rockhop_${name})
  add_library(${target} MODULE ${sources})
  target_include_directories(${target} SYSTEM PRIVATE ${pg_includedir-server})
  # The server's inline functions are written for the first two. The headers of the libraries that
  # came with it must not hide the system's.
  target_compile_options(${target} PRIVATE -fno-strict-aliasing -fwrapv
                         -idirafter${pg_includedir} -idirafter${missing_headers})
  target_link_libraries(${target} PRIVATE rockhop_static)
  target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL)
  set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME rockhop
                        SERVER_MAJOR ${major} SERVER_MINOR ${minor}
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${name})
  if(ROCKHOP_INSTALL)
    install(TARGETS ${target} LIBRARY DESTINATION ${pg_pkglibdir} COMPONENT ${name} EXCLUDE_FROM_ALL)
    install(FILES ${scripts} DESTINATION ${pg_sharedir}/extension COMPONENT ${name} EXCLUDE_FROM_ALL)
    install(TARGETS ${target} LIBRARY DESTINATION lib/postgresql/${major}/lib
            COMPONENT ${name}_deb EXCLUDE_FROM_ALL)
    install(FILES ${scripts} DESTINATION share/postgresql/${major}/extension
            COMPONENT ${name}_deb EXCLUDE_FROM_ALL)
  endif()
endfunction()

add_extension(postgres "${PG_CONFIG}")
if(NOT TARGET rockhop_postgres)
  unset(PG_CONFIG CACHE)
endif()
foreach(pg_config ${ROCKHOP_OTHER_PG_CONFIGS})
  add_extension(postgresMAJOR ${pg_config})
endforeach()

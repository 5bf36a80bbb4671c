rockhop_require(python3-dev Python 3.10 COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_native STABLE_ABI NB_SUPPRESS_WARNINGS NOMINSIZE index.cc module.cc object_frame.cc
                    queries.cc tables.cc)
foreach(nanobind nanobind-static nanobind-static-abi3)
  if(TARGET ${nanobind})
    target_compile_options(${nanobind} PRIVATE -w)
  endif()
endforeach()
target_link_libraries(_native PRIVATE rockhop_cli)
target_link_options(_native PRIVATE LINKER:--exclude-libs,ALL)

if(SKBUILD)
  install(TARGETS _native rockhop_sqlite LIBRARY DESTINATION rockhop)
else()
  # The package is laid out under the build folder, so that tests import it without installing.
  set(package ${PROJECT_BINARY_DIR}/python/rockhop)
  set_target_properties(_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(CREATE_LINK ../../rockhop_sqlite.so ${package}/rockhop_sqlite.so SYMBOLIC)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
       rockhop/*.py rockhop_networkx/*.py)
  foreach(source ${sources})
    configure_file(${source} ${package}/../${source} COPYONLY)
  endforeach()

  # NetworkX finds its backends by the entry points of the installed packages.
  file(READ ${PROJECT_SOURCE_DIR}/pyproject.toml settings)
  string(REGEX MATCHALL "project.entry-points[^\n]*\n[^\n]*\n" entry_points "${settings}")
  string(REGEX REPLACE ";?project.entry-points." "[" entry_points "${entry_points}")
  string(REPLACE "\"" "" entry_points "${entry_points}")
  file(WRITE ${package}.dist-info/entry_points.txt "${entry_points}")
  file(WRITE ${package}.dist-info/METADATA "Name: rockhop\nVersion: ${PROJECT_VERSION}\n")
endif()

rockhop_layer(base RocksDB::rocksdb-shared fmt::fmt PkgConfig::xxhash hwy::hwy hwy::hwy_contrib
              nlohmann_json::nlohmann_json Threads::Threads)
rockhop_layer(storage)
rockhop_layer(graph)
rockhop_layer(load)
rockhop_layer(db)
target_compile_definitions(rockhop_db PRIVATE ROCKHOP_VERSION="${PROJECT_VERSION}")
rockhop_layer(formats ZLIB::ZLIB LibArchive::LibArchive EXPAT::EXPAT)
list(TRANSFORM layer_names PREPEND rockhop_ OUTPUT_VARIABLE layers)

# The fronts and the tests link the library statically, so each is one file that works anywhere.
add_library(rockhop_static STATIC)
target_link_libraries(rockhop_static PUBLIC ${layers})

# Under Ninja the name `rockhop` means the program, which is a file of that name.
add_custom_target(rockhop_library)
add_dependencies(rockhop_library rockhop)
add_library(rockhop SHARED fronts/c/changes.cc fronts/c/opening.cc fronts/c/queries.cc)
add_library(rockhop::rockhop ALIAS rockhop)
target_link_libraries(rockhop PRIVATE ${layers})
target_include_directories(rockhop PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                          $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(rockhop INTERFACE cxx_std_20)
target_link_options(rockhop PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(rockhop PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

add_subdirectory(fronts/cli)
if(ROCKHOP_BUILD_SQLITE)
  add_subdirectory(fronts/sqlite)
endif()
if(ROCKHOP_BUILD_POSTGRES)
  add_subdirectory(fronts/postgres)
endif()
if(ROCKHOP_BUILD_PYTHON)
  add_subdirectory(fronts/python)
endif()
if(ROCKHOP_INSTALL)
  include(install.cmake)
endif()

rockhop_require(libsqlite3-dev SQLite3)

# It calls SQLite through the table that the host passes in, and so does not link it.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(rockhop_sqlite MODULE ${sources})
target_include_directories(rockhop_sqlite SYSTEM PRIVATE ${SQLite3_INCLUDE_DIRS})
target_link_libraries(rockhop_sqlite PRIVATE rockhop_static nlohmann_json::nlohmann_json)
# RocksDB's per-thread state outlives the last connection, so the code must stay loaded.
target_link_options(rockhop_sqlite PRIVATE LINKER:--exclude-libs,ALL LINKER:-z,nodelete)
set_target_properties(rockhop_sqlite PROPERTIES PREFIX "")

rockhop_layer(base
  SOURCES base/control_groups.cc base/file_lock.cc base/files.cc base/folder_marks.cc
          base/held_folder.cc base/machine.cc base/memory.cc base/posix_files.cc
          base/posix_system.cc base/process.cc base/settings.cc base/spool.cc base/spool_window.cc
          base/text.cc base/types.cc base/vector_sort.cc
  USES RocksDB::rocksdb-shared fmt::fmt PkgConfig::xxhash hwy::hwy hwy::hwy_contrib
       Threads::Threads)

rockhop_layer(store
  SOURCES store/core_editor.cc store/dictionary.cc store/dictionary_editor.cc store/draft.cc
          store/graph_state.cc store/guarded_system.cc store/ingester.cc store/key_pages.cc
          store/key_table.cc store/label_page.cc store/list_editor.cc store/list_page.cc
          store/meta.cc store/packed.cc store/packed_lists.cc store/page_access.cc
          store/page_cache.cc store/page_cache_writes.cc store/page_history.cc store/page_ring.cc
          store/paged_graph.cc store/paged_lists.cc store/rocks_context.cc store/rocks_env.cc
          store/rocks_options.cc store/snapshot.cc store/sst_builder.cc store/store.cc
          store/stored_lists.cc store/versions.cc
  USES rockhop_index)

rockhop_layer(load
  SOURCES load/arc_sorter.cc load/bands.cc load/bulk_labels.cc load/choice.cc load/core_labels.cc
          load/dictionary_writer.cc load/disk_check.cc load/edge_collector.cc load/graph_labels.cc
          load/key_numbering.cc load/key_runs.cc load/level_store.cc load/loader.cc
          load/page_writer.cc load/scratch_graph.cc load/sorter.cc load/subgraph.cc
  USES rockhop_store)

rockhop_layer(db
  SOURCES db/changes.cc db/checkpoint.cc db/committer.cc db/current_labels.cc db/database.cc
          db/edge_cursor.cc db/environment.cc db/folder.cc db/inspect.cc db/instance.cc db/load.cc
          db/log_reading.cc db/log_tools.cc db/log_watch.cc db/new_folder.cc db/news.cc
          db/process_instance.cc db/producers.cc db/reader.cc db/relabel.cc db/replacement.cc db/replica.cc
          db/session_pool.cc db/updater.cc db/verify.cc db/verify_core.cc
  USES rockhop_load rockhop_wal)
target_compile_definitions(rockhop_db PRIVATE ROCKHOP_VERSION="${PROJECT_VERSION}")

rockhop_layer(formats
  SOURCES formats/adjacency.cc formats/archive.cc formats/arrow_column.cc formats/arrow_frame.cc
          formats/column_choice.cc formats/column_names.cc formats/comment_rows.cc
          formats/containers.cc formats/dense_matrix.cc formats/detect.cc formats/dialect.cc
          formats/dimacs.cc formats/edge_rows.cc formats/emitter.cc formats/end_doubts.cc
          formats/end_guess.cc formats/fields.cc formats/frame.cc formats/generate.cc
          formats/graphml.cc formats/headers.cc formats/id_spaces.cc formats/integer_rows.cc
          formats/key_reader.cc formats/lines.cc formats/matrix_market.cc formats/metis.cc
          formats/numbers.cc formats/pajek.cc formats/read_call.cc formats/reader.cc
          formats/row_direction.cc formats/separator.cc formats/source.cc formats/space_keeper.cc
          formats/stream.cc formats/table.cc formats/table_sample.cc formats/triples.cc
          formats/unsupported.cc formats/writer.cc formats/bit_reader.cc
          formats/operation_column.cc formats/quoting.cc formats/webgraph.cc
  USES rockhop_base ZLIB::ZLIB LibArchive::LibArchive EXPAT::EXPAT)

set(layers rockhop_base rockhop_index rockhop_wal rockhop_store rockhop_load rockhop_db
           rockhop_formats)

# The fronts and the tests link the library statically, so each is one file that works anywhere.
add_library(rockhop_static STATIC)
target_link_libraries(rockhop_static PUBLIC ${layers})

add_library(rockhop SHARED fronts/c/c.cc)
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

rockhop_layer(index
  SOURCES checker.cc coverage.cc highway.cc path_graph.cc queues.cc row.cc row_kernels.cc
  USES rockhop_base)
# Google Highway compiles this file once for each instruction set, by including it again.
set_source_files_properties(row_kernels.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

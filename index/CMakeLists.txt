rockhop_layer(index)
# Google Highway compiles this file once for each instruction set, by including it again.
set_source_files_properties(labels/row_kernels.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

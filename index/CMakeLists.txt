rockhop_layer(index
  SOURCES checker.cc coverage.cc highway.cc queues.cc row.cc row_kernels.cc
  USES rockhop_base hwy::hwy hwy::hwy_contrib)

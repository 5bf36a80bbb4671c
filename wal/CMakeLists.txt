rockhop_layer(wal SOURCES format.cc scan.cc writer.cc USES rockhop_base)

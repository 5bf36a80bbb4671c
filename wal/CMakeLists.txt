rockhop_layer(wal)

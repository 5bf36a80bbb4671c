// The server's headers, made fit for C++.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SERVER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SERVER_H_

// The library's headers come first, since the server's redefine parts of the C library.
#include <fmt/format.h>

#include "engine/base/error.h"
#include "rockhop/db.h"

// clang-format off
extern "C" {
#include <postgres.h>

#include <access/genam.h>
#include <access/heapam.h>
#include <access/htup_details.h>
#include <access/relation.h>
#include <access/table.h>
#include <access/tableam.h>
#include <access/twophase.h>
#include <access/xact.h>
#include <access/xlog.h>
#include <access/xlog_internal.h>
#include <access/xlogrecovery.h>
#include <access/xlogutils.h>
#include <catalog/catalog.h>
#include <catalog/dependency.h>
#include <catalog/index.h>
#include <catalog/indexing.h>
#include <catalog/namespace.h>
#include <catalog/objectaccess.h>
#include <catalog/pg_am.h>
#include <catalog/pg_authid.h>
#include <catalog/pg_database.h>
#include <catalog/pg_depend.h>
#include <catalog/pg_extension.h>
#include <catalog/pg_inherits.h>
#include <catalog/pg_namespace.h>
#include <catalog/pg_proc.h>
#include <catalog/pg_type.h>
#include <commands/dbcommands.h>
#include <commands/defrem.h>
#include <commands/extension.h>
#include <commands/tablecmds.h>
#include <common/hashfn.h>
#include <executor/executor.h>
#include <executor/spi.h>
#include <funcapi.h>
#include <mb/pg_wchar.h>
#include <miscadmin.h>
#include <optimizer/optimizer.h>
#include <parser/parse_clause.h>
#include <parser/parse_collate.h>
#include <parser/parse_relation.h>
#include <parser/parser.h>
#include <pgstat.h>
#include <postmaster/bgworker.h>
#include <postmaster/interrupt.h>
#include <postmaster/postmaster.h>
#include <replication/decode.h>
#include <replication/logical.h>
#include <replication/slot.h>
#include <replication/walsender.h>
#include <replication/walsender_private.h>
#include <storage/buffile.h>
#include <storage/fd.h>
#include <storage/ipc.h>
#include <storage/lmgr.h>
#include <storage/pmsignal.h>
#include <storage/predicate.h>
#include <storage/proc.h>
#include <storage/procarray.h>
#include <storage/procsignal.h>
#include <storage/standby.h>
#include <tcop/tcopprot.h>
#include <tcop/utility.h>
#include <utils/acl.h>
#include <utils/array.h>
#include <utils/builtins.h>
#include <utils/fmgroids.h>
#include <utils/guc.h>
#include <utils/inval.h>
#include <utils/lsyscache.h>
#include <utils/memutils.h>
#include <utils/pgstat_internal.h>
#include <utils/rel.h>
#include <utils/rls.h>
#include <utils/ruleutils.h>
#include <utils/snapmgr.h>
#include <utils/syscache.h>
#include <utils/timestamp.h>
#include <utils/typcache.h>
#include <utils/uuid.h>
}
// clang-format on

#undef PGDLLEXPORT
#define PGDLLEXPORT __attribute__((visibility("default")))

#undef dgettext
#undef dngettext
#undef fprintf
#undef gettext
#undef ngettext
#undef printf
#undef qsort
#undef snprintf
#undef sprintf
#undef strerror
#undef vfprintf
#undef vprintf
#undef vsnprintf
#undef vsprintf

namespace rockhop::postgres {

// heap_getattr is inline, and calls a function that earlier minor versions of the server lack.
inline Datum ColumnOf(HeapTuple row, int column, TupleDesc columns, bool* is_null) {
  return SPI_getbinval(row, columns, column, is_null);
}

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SERVER_H_

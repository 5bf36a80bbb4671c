// A primary that comes back as a standby still has its indexes' slots. No worker would advance
// them there, so they would keep all WAL from then on. Likewise, from version 17 on pg_upgrade
// refuses a server whose slots are behind, and runs no worker that could advance them.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_STANDBY_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_STANDBY_H_

namespace rockhop::postgres {

// If the server is about to start as a standby, from an archive or for pg_upgrade, this removes
// those slots and the indexes' files. It keeps the empty folders, by which the launcher finds the
// indexes after a promotion. Requires: the postmaster calls it, before the server has read its
// slots.
void DiscardIndexesIfUnfollowed();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_STANDBY_H_

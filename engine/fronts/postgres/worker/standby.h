// What is different when a server is a standby, has been one, or has some.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_STANDBY_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_STANDBY_H_

namespace rockhop::postgres {

// A primary that comes back as a standby still has its indexes and their slots, which may be ahead
// of the WAL that it will replay. Where no worker runs, the slots would also keep all WAL from then
// on, and from version 17 on pg_upgrade refuses a server whose slots are behind.
//
// So if the server is about to start in recovery or for pg_upgrade, this removes the slots and the
// indexes' files, unless a standby goes on with its own. It keeps the empty folders, by which the
// launcher finds the indexes after a promotion. Requires: the postmaster calls it, before the
// server has read its slots.
void DiscardIndexesIfUnfollowed();

// The rest throw.

// From one to the other, the indexes outlast a restart as a standby.
void MarkIndexesAsTheStandbys();
void UnmarkIndexesAsTheStandbys();

// A standby cannot make a slot until the WAL lists the running transactions, which an idle primary
// never does by itself. The launcher calls this often.
void HelpStandbysToMakeSlots();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_STANDBY_H_

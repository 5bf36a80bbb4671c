// The text of the triggers that follow an edge table.
//
// They note in the shadow table which pairs of vertices a change may touch, and nothing more.
// Catching up looks each pair up in the edge table. So a pair that is noted without need does no
// harm, and several rows for one edge need no counting.
//
// They note a pair before its row changes, because a user's trigger can stop the triggers after it.
// One that stops a BEFORE trigger stops the change too.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_TRIGGERS_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_TRIGGERS_H_

#include <map>
#include <string>

#include "engine/fronts/sqlite/edge_table.h"

namespace rockhop::sqlite {

// Each trigger is named after the shadow table, with one of these behind it.
inline constexpr const char* kTriggerSuffixes[] = {
    "_insert", "_delete", "_update", "_replace", "_replace_update", "_trim", "_keep_last"};

struct TriggerSet {
  std::map<std::string, std::string> bodies;  // By suffix: what follows the name in CREATE TRIGGER.
  bool must_run_first = false;                // Some pair is noted only by an AFTER trigger.
  bool adequate = true;                       // They see every change to this table.
};

TriggerSet CurrentTriggers(const Definition& definition, const EdgeTable& table);
// Those of format version 1, which stay in a database until its `rebuild`.
TriggerSet Version1Triggers(const Definition& definition, const EdgeTable& table);

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_TRIGGERS_H_

// The condition that an index's rows must pass. It follows the rules of a partial index. Everything
// throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_FILTER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_FILTER_H_

#include <string>
#include <utility>

#include "engine/fronts/postgres/shared/boundary.h"

namespace rockhop::postgres {

// A stored filter is spelled for these settings, and a worker reads it under them.
inline constexpr std::pair<const char*, const char*> kFilterSettings[] = {
    {"search_path", "pg_catalog"},   {"standard_conforming_strings", "on"}, {"DateStyle", "ISO"},
    {"IntervalStyle", "postgres"},   {"extra_float_digits", "3"},           {"array_nulls", "on"},
    {"transform_null_equals", "off"}};

// Checks a user's filter against a table, and spells it so that it means the same in any session.
std::string CheckedFilter(Oid table, const std::string& filter);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_FILTER_H_

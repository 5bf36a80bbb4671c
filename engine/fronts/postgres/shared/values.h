// SQL's values as keys and weights, and back. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_VALUES_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_VALUES_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/fronts/postgres/shared/boundary.h"

namespace rockhop::postgres {

// Keys of one family can name the same vertex. Each is the widest type of its family.
enum class KeyFamily : Oid { kInteger = INT8OID, kText = TEXTOID, kUuid = UUIDOID };

// The built-in type that is stored as `type` is: a domain's base, or bigint for AGE's graphid.
Oid StoredType(Oid type);

// These take stored types.

std::optional<KeyFamily> FamilyOf(Oid type);
bool IsWeightType(Oid type);
Key ToKey(Datum value, Oid type);
Result<Length> ToWeight(NullableDatum value, Oid type);

// `key` as a column of that family spells it. It fails if no such column can hold it.
Key InFamily(const Key& key, KeyFamily family);
Datum FromKey(const Key& key, KeyFamily family);
Datum FromKeys(std::span<const Key> keys, KeyFamily family, Oid element_type = InvalidOid);

// In the database's encoding.
std::string ToString(Datum value);
Datum ToText(const std::string& text);

std::vector<NullableDatum> Elements(Datum array);
Datum ToArray(std::span<const NullableDatum> elements, Oid type);
Datum ToRow(TupleDesc columns, std::initializer_list<NullableDatum> values);

constexpr NullableDatum kNull{0, true};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_VALUES_H_

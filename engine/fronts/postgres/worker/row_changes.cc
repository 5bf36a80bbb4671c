#include "engine/fronts/postgres/worker/row_changes.h"

#include "engine/fronts/postgres/worker/edge_row.h"

namespace rockhop::postgres {
namespace {

EdgeRow ReadRow(HeapTuple row, Relation relation, const Member& member) {
  EdgeRow values{kNull, kNull, kNull};
  Call([&] {
    for (int role = 0; role < kRoles; ++role) {
      if (member.columns[role] == InvalidAttrNumber) continue;
      values[role].value =
          ColumnOf(row, member.columns[role], RelationGetDescr(relation), &values[role].isnull);
    }
  });
  return values;
}

// An update does not log again a value that is stored out of line and has stayed the same.
bool IsLeftOut(NullableDatum value, Oid type) {
  const bool can_be_long = FamilyOf(type) == KeyFamily::kText || type == NUMERICOID;
  return can_be_long && !value.isnull && VARATT_IS_EXTERNAL_ONDISK(DatumGetPointer(value.value));
}

// Not so for a row from before the table was altered.
bool HasTypes(Relation relation, const Member& member, const Shape& shape) {
  for (int role = 0; role < kRoles; ++role) {
    const AttrNumber column = member.columns[role];
    if (column == InvalidAttrNumber) continue;
    if (column > RelationGetNumberOfAttributes(relation)) return false;
    const Oid type = TupleDescAttr(RelationGetDescr(relation), column - 1)->atttypid;
    if (type != shape.types[role] && StoredType(type) != shape.types[role]) return false;
  }
  return true;
}

bool HaveOneWeight(const EdgeRow& a, const EdgeRow& b, const Shape& shape) {
  const Result<Length> first = WeightOf(a, shape);
  const Result<Length> second = WeightOf(b, shape);
  return first.ok() && second.ok() && *first == *second;
}

void Recheck(const EdgeRow& row, const Shape& shape, const ChangeSink& pass) {
  if (const std::optional<KeyPair> ends = EndsOf(row, shape)) pass({Change::kRecheck, *ends});
}

void Insert(const EdgeRow& row, const Shape& shape, const ChangeSink& pass) {
  // Only a query of the table runs the filter.
  if (shape.filtered) return Recheck(row, shape, pass);
  const std::optional<KeyPair> ends = EndsOf(row, shape);
  if (!ends) return;
  const Result<Length> weight = CheckedWeight(*ends, row, shape);
  if (weight.ok()) {
    pass({Change::kInsert, *ends, *weight});
  } else {
    pass({Change::kRecheck, *ends});
  }
}

// `before` has the replica identity. It is missing if that has not changed and is not FULL.
void Update(const std::optional<EdgeRow>& before, EdgeRow after, const Shape& shape,
            const ChangeSink& pass) {
  for (int role = 0; role < kRoles; ++role) {
    if (!IsLeftOut(after[role], shape.types[role])) continue;
    if (role != kWeightRole && !before) return pass({Change::kUnknown});
    after[role] = before ? (*before)[role] : kNull;
  }
  if (!before) {
    if (shape.weighted() || shape.filtered) Recheck(after, shape, pass);
    return;
  }
  const bool same_ends = AreSame(EndsOf(*before, shape), EndsOf(after, shape));
  if (same_ends && !shape.filtered && HaveOneWeight(*before, after, shape)) return;
  Recheck(*before, shape, pass);
  if (!same_ends) Recheck(after, shape, pass);
}

void Interpret(const ReorderBufferChange& change, Relation relation, const Shape& shape,
               const ChangeSink& pass) {
  const Member& member = *shape.Find(RelationGetRelid(relation));
  if (!HasTypes(relation, member, shape)) return pass({Change::kUnknown});
  std::optional<EdgeRow> before;
  std::optional<EdgeRow> after;
  if (HeapTuple row = RowOf(change.data.tp.oldtuple)) before = ReadRow(row, relation, member);
  if (HeapTuple row = RowOf(change.data.tp.newtuple)) after = ReadRow(row, relation, member);

  if (change.action == REORDER_BUFFER_CHANGE_INSERT && after) return Insert(*after, shape, pass);
  if (!LogsEnds(relation, member)) return pass({Change::kUnknown});
  if (after) return Update(before, *after, shape, pass);
  if (before) return Recheck(*before, shape, pass);
  pass({Change::kUnknown});
}

}  // namespace

// A key that cannot be put in UTF-8 must fail its own index alone, which its next load does.
void InterpretRowChange(const ReorderBufferChange& change, Relation relation, const Shape& shape,
                        const ChangeSink& pass) {
  if (shape.family != KeyFamily::kText || GetDatabaseEncoding() == PG_UTF8)
    return Interpret(change, relation, shape, pass);
  std::vector<Change> meanings;
  const std::optional<Refusal> failure = TryInSubtransaction([&] {
    Interpret(change, relation, shape, [&](const Change& meaning) { meanings.push_back(meaning); });
  });
  if (failure) return pass({Change::kUnknown});
  for (const Change& meaning : meanings) pass(meaning);
}

}  // namespace rockhop::postgres

#include "engine/fronts/postgres/shared/filter.h"

namespace rockhop::postgres {
namespace {

// WHERE is the last clause of that statement, so the filter can be nothing but an expression.
Node* ParseFilter(const std::string& filter) {
  const std::string statement = "CREATE INDEX ON t (c) WHERE " + filter;
  const List* const parsed = Call([&] { return raw_parser(statement.c_str(), RAW_PARSE_DEFAULT); });
  if (list_length(parsed) != 1)
    Refuse(ERRCODE_SYNTAX_ERROR, "a filter is one condition, and no statement");
  const Node* const index = static_cast<const RawStmt*>(list_nth(parsed, 0))->stmt;
  return reinterpret_cast<const IndexStmt*>(index)->whereClause;
}

Node* AnalyseFilter(Oid table, Node* parsed) {
  return Call([&] {
    ParseState* const state = make_parsestate(nullptr);
    Relation relation = table_open(table, AccessShareLock);
    ParseNamespaceItem* const item = addRangeTableEntryForRelation(
        state, relation, AccessShareLock, nullptr, /*inh=*/false, /*inFromCl=*/true);
    addNSItemToQuery(state, item, /*addToJoinList=*/false, /*addToRelNameSpace=*/true,
                     /*addToVarNameSpace=*/true);
    Node* const condition = transformWhereClause(state, parsed, EXPR_KIND_INDEX_PREDICATE, "WHERE");
    assign_expr_collations(state, condition);
    table_close(relation, AccessShareLock);
    return condition;
  });
}

bool IsImmutable(Node* condition) {
  return !Call([&] {
    Expr* const planned = expression_planner(static_cast<Expr*>(copyObjectImpl(condition)));
    return contain_mutable_functions(reinterpret_cast<Node*>(planned));
  });
}

// A system column changes without a change of its row, and so does the whole row with a new column.
bool UsesOnlyOwnColumns(Node* condition) {
  return Call([&] {
    Bitmapset* columns = nullptr;
    pull_varattnos(condition, 1, &columns);
    const int first = bms_next_member(columns, -1);
    return first < 0 || first + FirstLowInvalidHeapAttributeNumber > 0;
  });
}

}  // namespace

std::string CheckedFilter(Oid table, const std::string& filter) {
  Node* const condition = AnalyseFilter(table, ParseFilter(filter));
  if (!IsImmutable(condition))
    Refuse(ERRCODE_INVALID_OBJECT_DEFINITION, "functions in a filter must be marked IMMUTABLE");
  if (!UsesOnlyOwnColumns(condition))
    Refuse(ERRCODE_FEATURE_NOT_SUPPORTED, "a filter cannot use a system column or the whole row");
  return Call([&] {
    const int level = NewGUCNestLevel();
    for (const auto& setting : kFilterSettings)
      set_config_option(setting.first, setting.second, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
                        /*changeVal=*/true, 0, /*is_reload=*/false);
    const char* const text =
        deparse_expression(condition, deparse_context_for(get_rel_name(table), table),
                           /*forceprefix=*/false, /*showimplicit=*/false);
    AtEOXact_GUC(/*isCommit=*/true, level);
    return text;
  });
}

}  // namespace rockhop::postgres

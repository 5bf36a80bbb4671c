// The names that people and tools give to the columns of an edge table. Letter case, spaces and
// punctuation do not count.

#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_COLUMN_NAMES_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_COLUMN_NAMES_H_

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace rockhop {

using Names = std::vector<std::string>;
using ColumnPair = std::pair<size_t, size_t>;

// The source and the target, if there are names that mean nothing else: "from" and "to".
std::optional<ColumnPair> FindEndColumns(const Names& names);
// Whether these may as well be the start and the end of a time or a range.
bool MayNameInterval(std::string_view source);
// The first two columns whose names belong together, in their order: "gene1" and "gene2", "u" and
// "v", or "parent" and "child". Such names may also be keys.
std::optional<ColumnPair> FindPairedColumns(const Names& names);
// The two columns that say of what type each end is, as "start_vertex_type" does.
std::optional<ColumnPair> FindTypeColumns(const Names& names);

// The best first.
std::vector<size_t> FindWeightColumns(const Names& names);
// "reverse_cost" for "cost".
std::optional<size_t> FindReverseColumn(const Names& names, size_t column);
// For a list of vertices.
std::optional<size_t> FindKeyColumn(const Names& names);
// In a table of vertices, the one that refers to another row: "parent_id".
std::optional<size_t> FindParentColumn(const Names& names);
// The column with this name, in the same letter case if there is one.
std::optional<size_t> FindColumn(const Names& names, std::string_view name);

// Letters and digits only, in lower case, without a type: ":START_ID(Person)" is "startid", and
// "dist:int" is "dist".
std::string PlainName(std::string_view name);
bool IsIndexName(std::string_view name);     // A data frame's row numbers.
bool IsRowIdName(std::string_view name);     // "id", "link" or "key".
bool IsNeo4jIdName(std::string_view name);   // "personId:ID(Person)".
bool IsIdName(std::string_view name);        // A row id, or "user_id".
bool IsRelationName(std::string_view name);  // "type" or "predicate".
bool IsTimeName(std::string_view name);      // "created_at" or "year".
bool IsMeasureName(std::string_view name);   // A weight, a time, "score" or "latitude".
// Its numbers stand for kinds of row, and measure nothing.
bool IsCategoryName(std::string_view name);
bool IsCaptionName(std::string_view name);  // What describes a vertex: "name" or "label".

// The id space that a name declares: "Person" for ":START_ID(Person)" or "Person.id", and "" for
// ":START_ID".
std::optional<std::string> DeclaredSpace(std::string_view name);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_COLUMN_NAMES_H_

#include "engine/formats/tables/space_keeper.h"

#include "engine/base/text.h"

namespace rockhop {

bool DeclaresSpaces(const TableSample& sample, ColumnPair ends) {
  return FindTypeColumns(sample.names) ||
         (DeclaredSpace(sample.NameOf(ends.first)) && DeclaredSpace(sample.NameOf(ends.second)));
}

SpaceKeeper::SpaceKeeper(const TableSample& sample, const ColumnLayout& layout, Emitter& out)
    : out_(out) {
  const std::vector<std::string>& prefix = out.options().prefix;
  if (prefix.size() == 2) return;
  if (!DeclaresSpaces(sample, {layout.ends[kSource], layout.ends[kTarget]})) {
    if (prefix.empty() || (sample.names.empty() && sample.rows.empty())) return;
    Fail(Code::kInvalidArgument, "{} names no id spaces for --prefix auto; give --prefix A,B",
         out.name().shown);
  }
  if (layout.rows != Rows::kKeys) type_columns_ = FindTypeColumns(sample.names);
  for (const EdgeEnd end : {kSource, kTarget}) {
    spaces_[end] = DeclaredSpace(sample.NameOf(layout.ends[end])).value_or("");
  }
  if (!prefix.empty()) {
    mode_ = Mode::kPrefix;
  } else if (out.options().rows != Rows::kEdges) {
    type_columns_.reset();
  } else if (type_columns_) {
    // Apache AGE numbers each type by itself. Elsewhere one vertex may have several types.
    const bool of_age = PlainName(sample.NameOf(type_columns_->first)) == "startvertextype";
    mode_ = of_age ? Mode::kRefuse : Mode::kNote;
  } else if (spaces_[kSource] != spaces_[kTarget] || out.call().has_several_inputs()) {
    mode_ = Mode::kRefuse;
  }
}

void SpaceKeeper::Apply(const Row& row, EdgeEnd end, Key& key) {
  if (mode_ == Mode::kOff) return;
  const std::string* space = &spaces_[end];
  if (type_columns_)
    space = &row[end == kSource ? type_columns_->first : type_columns_->second].text;
  if (mode_ == Mode::kPrefix) {
    if (space->empty()) return;
    key = fmt::format("{}:{}", *space, key.ToString());
    if (const Status status = key.Validate(); !status.ok())
      out_.place().Refuse("{}", status.message());
    return;
  }
  const std::string* other = out_.call().spaces.Add(key, *space);
  if (other == nullptr) return;
  const std::string doubt = fmt::format(
      "the key {} is in two id spaces, {} and {}; give --prefix auto or --prefix A,B to keep them "
      "apart, or --prefix , if they are one",
      Excerpt(key.ToString()), Excerpt(*other), Excerpt(*space));
  if (mode_ == Mode::kRefuse) out_.place().Refuse("{}", doubt);
  out_.Note("spaces", doubt);
  mode_ = Mode::kOff;
}

}  // namespace rockhop

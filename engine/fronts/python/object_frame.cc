#include "engine/fronts/python/object_frame.h"

#include <fmt/format.h>
#include <nanobind/stl/vector.h>

#include <cfloat>

namespace rockhop::python {
namespace {

void AssignKey(nb::handle value, Field& field) {
  const Key key = ToKey(value);
  field.Assign(key.ToString(), !key.is_integer());
}

// What is no key, such as a Decimal or a date, is text without quotes, which only a weight can be.
void AssignValue(nb::handle value, Field& field) {
  if (value.is_none()) return field.AssignNull();
  if (nb::isinstance<nb::float_>(value))
    return field.AssignFloat(nb::cast<double>(value), DBL_MANT_DIG);
  if (nb::isinstance<nb::bool_>(value)) return field.Assign(value.is(Py_True) ? "1" : "0", false);
  if (IsKey(value)) return AssignKey(value, field);
  field.Assign(nb::str(value).c_str(), false);
}

}  // namespace

ObjectFrame::ObjectFrame(nb::handle table, Released& released)
    : released_(released),
      batches_(nb::iter(table.attr("batches"))),
      key_columns_(nb::cast<size_t>(table.attr("key_columns"))) {
  description_.names = nb::cast<std::vector<std::string>>(table.attr("names"));
  description_.width = nb::cast<size_t>(table.attr("width"));
  description_.optional_weights = nb::cast<bool>(table.attr("optional_weights"));
  if (key_columns_ == 2) description_.ends = {0, 1};
}

std::optional<size_t> ObjectFrame::NextBatch() {
  std::optional<size_t> rows;
  Check(released_.WithGil([&] {
    columns_.clear();
    const nb::object batch = NextOf(batches_);
    if (batch.is_none()) return;
    for (const nb::handle values : batch) {
      Column& column = columns_.emplace_back();
      if (!nb::try_cast(values, column.integers, false) &&
          !nb::try_cast(values, column.doubles, false) &&
          !nb::try_cast(values, column.floats, false)) {
        column.values = nb::list(values);
      }
      if (rows && rows != nb::len(values)) throw nb::value_error("the columns differ in length");
      rows = nb::len(values);
    }
    if (columns_.size() != description_.width) throw nb::value_error("a batch lacks a column");
  }));
  return rows;
}

void ObjectFrame::Convert(size_t column) {
  Check(released_.WithGil([&] {
    for (const nb::handle value : columns_[column].values) {
      Field& field = columns_[column].fields.emplace_back();
      if (column < key_columns_) {
        AssignKey(value, field);
      } else {
        AssignValue(value, field);
      }
    }
  }));
}

void ObjectFrame::Get(size_t column, size_t row, Field& field) {
  const Column& from = columns_[column];
  if (from.integers.is_valid()) {
    field.Assign(fmt::format_int(from.integers.data()[row]).c_str(), false);
  } else if (from.doubles.is_valid()) {
    field.AssignFloat(from.doubles.data()[row], DBL_MANT_DIG);
  } else if (from.floats.is_valid()) {
    field.AssignFloat(from.floats.data()[row], FLT_MANT_DIG);
  } else {
    if (from.fields.empty()) Convert(column);
    field = from.fields[row];
  }
}

bool ObjectFrame::GetIntegers(size_t column, size_t first, std::span<uint64_t> out) {
  const Array<uint64_t>& integers = columns_[column].integers;
  if (integers.is_valid()) std::copy_n(integers.data() + first, out.size(), out.begin());
  return integers.is_valid();
}

}  // namespace rockhop::python

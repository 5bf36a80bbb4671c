// Python's values and errors, to and from Rockhop's. All of it needs the GIL unless it says not.

#ifndef ROCKHOP_ENGINE_FRONTS_PYTHON_CONVERSIONS_H_
#define ROCKHOP_ENGINE_FRONTS_PYTHON_CONVERSIONS_H_

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>

#include <cmath>
#include <optional>
#include <vector>

#include "engine/base/error.h"
#include "engine/fronts/python/gil.h"
#include "rockhop/db.h"

namespace rockhop::python {

// Raises the exception that rockhop/_errors.py has for a failure.
inline void Raise(const Status& status) {
  if (status.ok()) return;
  const nb::object from_code = nb::module_::import_("rockhop._errors").attr("from_code");
  const nb::object error = CallPython(from_code, nb::int_(static_cast<int>(status.code())),
                                      nb::bytes(status.message().data(), status.message().size()));
  PyErr_SetObject(error.type().ptr(), error.ptr());
  throw nb::python_error();
}

template <class T>
T Raise(Result<T> result) {
  Raise(result.status());
  return *std::move(result);
}

// The next item, or None at the end.
inline nb::object NextOf(nb::handle iterator) {
  return CallPython(nb::module_::import_("builtins").attr("next"), iterator, nb::none());
}

inline bool IsUuid(nb::handle value) {
  return nb::isinstance(value, nb::module_::import_("uuid").attr("UUID"));
}

inline bool IsKey(nb::handle value) {
  if (nb::isinstance<nb::str>(value)) return true;
  // An array claims to be an index too.
  return PyIndex_Check(value.ptr()) != 0 ? PySequence_Check(value.ptr()) == 0 : IsUuid(value);
}

// A UUID is its usual text.
inline Key ToKey(nb::handle value) {
  if (nb::isinstance<nb::str>(value)) return nb::cast<std::string>(value);
  if (PyIndex_Check(value.ptr()) == 0) {
    if (IsUuid(value)) return nb::str(value).c_str();
    throw nb::type_error(
        fmt::format("a vertex is an int, a str or a UUID, not {}", nb::repr(value).c_str())
            .c_str());
  }
  const nb::int_ number(value);
  uint64_t integer = 0;
  return nb::try_cast(number, integer) ? Key(integer) : Key(nb::str(number).c_str());
}

// What went in as an int comes back as one, also when it is stored as text.
inline nb::object FromKey(const Key& key) {
  if (key.is_integer()) return nb::int_(key.integer());
  const std::string& text = key.text();
  const size_t start = text.starts_with('-') ? 1 : 0;
  const bool number = text.size() > start && text[start] != '0' &&
                      text.find_first_not_of("0123456789", start) == std::string::npos;
  const nb::str string(text.data(), text.size());
  return number ? nb::object(nb::int_(string)) : nb::object(string);
}

// How an index gives its keys and distances back.
struct Spelling {
  nb::object OfKey(const Key& key) const {
    if (!text_keys) return FromKey(key);
    const std::string text = key.ToString();
    return nb::str(text.data(), text.size());
  }
  nb::object OfLength(const std::optional<Length>& length) const {
    if (!length) return nb::float_(INFINITY);
    if (!weighted && *length == Length::Units(length->units())) return nb::int_(length->units());
    return nb::float_(length->ToDouble());
  }

  bool weighted;
  bool text_keys;
};

inline Length ToLength(nb::handle value) {
  return Raise(nb::isinstance<nb::float_>(value) ? Length::FromDouble(nb::cast<double>(value))
                                                 : Length::Parse(nb::str(value).c_str()));
}

// A column of keys: a contiguous uint64 array, or a list.
class KeyColumn {
 public:
  explicit KeyColumn(nb::handle values) {
    if (nb::try_cast(values, array_, false)) return;
    for (const nb::handle value : values) keys_.push_back(ToKey(value));
  }

  // These need no GIL.
  size_t size() const { return array_.is_valid() ? array_.size() : keys_.size(); }
  std::vector<Key> Keys() const {
    if (!array_.is_valid()) return keys_;
    return {array_.data(), array_.data() + array_.size()};
  }
  Key operator[](size_t i) const { return array_.is_valid() ? Key(array_.data()[i]) : keys_[i]; }

 private:
  nb::ndarray<const uint64_t, nb::ndim<1>, nb::c_contig, nb::device::cpu> array_;
  std::vector<Key> keys_;
};

}  // namespace rockhop::python

#endif  // ROCKHOP_ENGINE_FRONTS_PYTHON_CONVERSIONS_H_

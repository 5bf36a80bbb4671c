// Python's values and errors, to and from Rockhop's. All of it needs the GIL unless it says not.

#ifndef ROCKHOP_ENGINE_FRONTS_PYTHON_CONVERSIONS_H_
#define ROCKHOP_ENGINE_FRONTS_PYTHON_CONVERSIONS_H_

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <optional>
#include <thread>
#include <vector>

#include "engine/base/error.h"
#include "rockhop/db.h"

namespace rockhop::python {

namespace nb = nanobind;

// Raises the exception that rockhop/_errors.py has for a failure.
inline void Raise(const Status& status) {
  if (status.ok()) return;
  const nb::object error =
      nb::module_::import_("rockhop._errors")
          .attr("from_code")(static_cast<int>(status.code()),
                             nb::bytes(status.message().data(), status.message().size()));
  PyErr_SetObject(error.type().ptr(), error.ptr());
  throw nb::python_error();
}

template <class T>
T Raise(Result<T> result) {
  Raise(result.status());
  return *std::move(result);
}

inline Key ToKey(nb::handle value) {
  if (nb::isinstance<nb::str>(value)) return nb::cast<std::string>(value);
  if (PyIndex_Check(value.ptr()) == 0) {
    throw nb::type_error(
        fmt::format("a vertex is an int or a str, not {}", nb::repr(value).c_str()).c_str());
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

inline Length ToLength(nb::handle value) {
  return Raise(nb::isinstance<nb::float_>(value) ? Length::FromDouble(nb::cast<double>(value))
                                                 : Length::Parse(nb::str(value).c_str()));
}

inline nb::object FromLength(const std::optional<Length>& length, bool weighted) {
  if (!length) return nb::float_(INFINITY);
  return weighted ? nb::object(nb::float_(length->ToDouble()))
                  : nb::object(nb::int_(length->units()));
}

// A column of keys: a contiguous uint64 array, or a list.
class KeyColumn {
 public:
  explicit KeyColumn(nb::handle values) {
    if (nb::try_cast(values, array_, false)) return;
    for (const nb::handle value : values) keys_.push_back(ToKey(value));
  }

  // These two need no GIL.
  size_t size() const { return array_.is_valid() ? array_.size() : keys_.size(); }
  Key operator[](size_t i) const { return array_.is_valid() ? Key(array_.data()[i]) : keys_[i]; }

 private:
  nb::ndarray<const uint64_t, nb::ndim<1>, nb::c_contig, nb::device::cpu> array_;
  std::vector<Key> keys_;
};

// Runs work without the GIL, and lets Ctrl-C or an exception in a callback stop it.
class Released {
 public:
  // Returns the value of the Status or Result that `work` returns.
  template <class Work>
  auto Run(Work work) {
    auto result = [&] {
      const nb::gil_scoped_release release;
      return work();
    }();
    if (failure_) std::rethrow_exception(failure_);
    return Raise(std::move(result));
  }

  // The rest is for use inside `work`.

  // Runs `callback` with the GIL, on the thread that called Run.
  template <class Callback>
  Status WithGil(Callback callback) {
    const nb::gil_scoped_acquire acquire;
    try {
      callback();
      return {};
    } catch (...) {
      failure_ = std::current_exception();
      stopped_ = true;
      return {Code::kCancelled, "stopped by a Python exception"};
    }
  }

  // For any thread.
  bool Stopped() {
    if (stopped_ || std::this_thread::get_id() != thread_) return stopped_;
    const auto now = std::chrono::steady_clock::now();
    if (now - checked_ < std::chrono::milliseconds(50)) return false;
    checked_ = now;
    return !WithGil([] {
              if (PyErr_CheckSignals() != 0) throw nb::python_error();
            }).ok();
  }
  ProgressCallback Progress() {
    return [this](const rockhop::Progress& /*progress*/) { return !Stopped(); };
  }

 private:
  std::thread::id thread_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point checked_ = std::chrono::steady_clock::now();
  std::atomic<bool> stopped_ = false;
  std::exception_ptr failure_;
};

}  // namespace rockhop::python

#endif  // ROCKHOP_ENGINE_FRONTS_PYTHON_CONVERSIONS_H_

// Letting go of the GIL and taking it back, also while the interpreter shuts down.
//
// Before 3.14, Python ends a daemon thread that asks for the GIL after shutdown has begun by
// unwinding its stack, which aborts the process when that passes C++ frames. Such a thread sleeps
// here instead until the process ends, as later Pythons have it.

#ifndef ROCKHOP_ENGINE_FRONTS_PYTHON_GIL_H_
#define ROCKHOP_ENGINE_FRONTS_PYTHON_GIL_H_

#include <cxxabi.h>
#include <nanobind/nanobind.h>
#include <unistd.h>

namespace rockhop::python {

namespace nb = nanobind;

// `call` is a call of Python's C API that may ask for the GIL.
template <class Call>
auto SleepIfEnded(Call call) {
  try {
    return call();
  } catch (const abi::__forced_unwind&) {
    for (;;) pause();
  }
}

// Python code lets go of the GIL when it likes.
template <class... Arguments>
nb::object CallPython(nb::handle function, const Arguments&... arguments) {
  PyObject* const result = SleepIfEnded(
      [&] { return PyObject_CallFunctionObjArgs(function.ptr(), arguments.ptr()..., nullptr); });
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

class GilReleased {
 public:
  GilReleased() : state_(PyEval_SaveThread()) {}
  GilReleased(const GilReleased&) = delete;
  ~GilReleased() {
    SleepIfEnded([this] { PyEval_RestoreThread(state_); });
  }

  // Takes the GIL back for a scope, on the thread that let it go.
  class Retaken {
   public:
    explicit Retaken(const GilReleased& released) {
      SleepIfEnded([&] { PyEval_RestoreThread(released.state_); });
    }
    Retaken(const Retaken&) = delete;
    ~Retaken() { PyEval_SaveThread(); }
  };

 private:
  PyThreadState* state_;
};

}  // namespace rockhop::python

#endif  // ROCKHOP_ENGINE_FRONTS_PYTHON_GIL_H_

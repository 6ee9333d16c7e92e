// Python references, errors, interrupts and threads.
#pragma once
#include <Python.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <future>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace cech {

using Index = uint32_t;
using Indices = std::vector<Index>;
using Integer = int64_t;
using Integers = std::vector<Integer>;
constexpr Index NONE = ~Index(0);

struct PythonError {};   // The Python exception is already set.
struct WordOverflow {};  // Caught by `dispatch`, which starts again with big numbers.
struct Stopped {};       // Another thread has failed.

// Turn the C++ exception in flight into a Python one.
inline void raise_current() {
  try {
    throw;
  } catch (const PythonError&) {
  } catch (const std::bad_alloc&) {
    PyErr_NoMemory();
  } catch (const std::overflow_error& error) {
    PyErr_SetString(PyExc_OverflowError, error.what());
  } catch (const std::domain_error& error) {
    PyErr_SetString(PyExc_NotImplementedError, error.what());
  } catch (const std::invalid_argument& error) {
    PyErr_SetString(PyExc_ValueError, error.what());
  } catch (const std::exception& error) {
    PyErr_SetString(PyExc_RuntimeError, error.what());
  }
}

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

inline Index checked_index(uint64_t size) {
  if (size >= NONE) throw std::overflow_error("a free module has more than 2^32 - 2 generators");
  return Index(size);
}

// An owned reference. Only the thread that holds the GIL may touch one.
class Object {
 public:
  Object() = default;
  Object(const Object& other) : pointer(other.pointer) { Py_XINCREF(pointer); }
  Object(Object&& other) noexcept : pointer(std::exchange(other.pointer, nullptr)) {}
  ~Object() { Py_XDECREF(pointer); }
  Object& operator=(Object other) noexcept {
    std::swap(pointer, other.pointer);
    return *this;
  }
  static Object steal(PyObject* result) {
    if (!result) throw PythonError();
    Object object;
    object.pointer = result;
    return object;
  }
  static Object borrow(PyObject* pointer) {
    Py_XINCREF(pointer);
    return steal(pointer);
  }
  static Object integer(Integer n) { return steal(PyLong_FromLongLong(n)); }
  PyObject* get() const { return pointer; }
  PyObject* release() { return std::exchange(pointer, nullptr); }
  Object operator()(const Object& argument) const {
    return steal(PyObject_CallFunctionObjArgs(pointer, argument.pointer, nullptr));
  }
  Object method(const char* name) const { return steal(PyObject_CallMethod(pointer, name, nullptr)); }
  Integer word() const {
    int overflow;
    Integer n = PyLong_AsLongLongAndOverflow(steal(PyNumber_Long(pointer)).get(), &overflow);
    if (overflow || n == INT64_MIN) throw WordOverflow();
    return n;
  }

 private:
  PyObject* pointer = nullptr;
};

inline std::atomic<int> thread_limit{1};

struct ThreadState {
  size_t work = 0;
  const std::atomic<bool>* stop = nullptr;
  bool helper = false;
};
inline thread_local ThreadState thread_state;

inline void poll() {
  if (thread_state.stop && *thread_state.stop) throw Stopped();
  if (thread_state.helper) return;
  PyGILState_STATE state = PyGILState_Ensure();
  int failed = PyErr_CheckSignals();
  PyGILState_Release(state);
  if (failed) throw PythonError();
}

// Report `work` inner steps; every so often this looks for Ctrl-C.
inline void tick(size_t work) {
  ThreadState& state = thread_state;
  if ((state.work += work + 1) > (1 << 17)) {
    state.work = 0;
    poll();
  }
}

// Call worker(i) for all i < count, where each thread makes its own worker.
// `work` estimates the inner steps: small jobs are not worth a thread.
template <class MakeWorker>
void parallel_for(size_t count, bool thread_safe, size_t work, MakeWorker make_worker) {
  if (!thread_safe || work < 20000) {
    auto worker = make_worker();
    for (size_t i = 0; i < count; i++) worker(i);
    return;
  }
  size_t threads = std::max<size_t>(1, std::min<size_t>(thread_limit, count));
  size_t chunk = std::max<size_t>(1, count / (threads * 256));
  std::atomic<size_t> next{0};
  std::atomic<bool> stop{false};
  std::exception_ptr failure;
  auto guarded = [&](auto action) {
    try {
      action();
    } catch (const Stopped&) {
    } catch (const PythonError&) {
      stop = true;
      return true;
    } catch (...) {
      if (!stop.exchange(true)) failure = std::current_exception();
    }
    return false;
  };
  auto run = [&](bool helper) {
    thread_state.stop = &stop;
    thread_state.helper = helper;
    auto worker = make_worker();
    for (size_t start; !stop && (start = next.fetch_add(chunk)) < count;)
      for (size_t i = start; i < std::min(count, start + chunk); i++) worker(i);
  };
  PyThreadState* saved = PyEval_SaveThread();
  std::vector<std::future<void>> helpers;
  // Helpers inherit a full mask, so that Sage's signal handlers run in the calling thread.
  sigset_t all, previous;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &previous);
  guarded([&] {
    for (size_t t = 1; t < threads; t++)
      helpers.push_back(std::async(std::launch::async, [&] { guarded([&] { run(true); }); }));
  });
  pthread_sigmask(SIG_SETMASK, &previous, nullptr);
  bool interrupted = guarded([&] { run(false); });
  for (auto& helper : helpers)
    while (helper.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready)
      if (!stop) interrupted = guarded(poll);
  thread_state.stop = nullptr;
  PyEval_RestoreThread(saved);
  if (interrupted) throw PythonError();
  if (failure) std::rethrow_exception(failure);
}

inline uint64_t mix(uint64_t seed, uint64_t word) {
  uint64_t h = (seed ^ word) * 0x9E3779B97F4A7C15ull;
  return h ^ (h >> 29);
}

// Numbers integer vectors of one length in their order of arrival.
class Interner {
 public:
  explicit Interner(size_t width = 0) : width(width), slots(16, NONE) {}
  size_t size() const { return count; }
  const Integer* operator[](size_t i) const { return data.data() + i * width; }
  Index find(const Integer* key) const { return slots[locate(key)]; }
  Index insert(const Integer* key) {
    size_t slot = locate(key);
    if (slots[slot] != NONE) return slots[slot];
    data.insert(data.end(), key, key + width);
    slots[slot] = checked_index(count++);
    if (2 * count > slots.size()) {
      slots.assign(4 * slots.size(), NONE);
      for (size_t i = 0; i < count; i++) slots[locate((*this)[i])] = Index(i);
    }
    return Index(count - 1);
  }
  void clear() {
    if (!count) return;
    size_t size = 16;
    while (size < 2 * count) size *= 2;
    slots.assign(size, NONE);
    data.clear();
    count = 0;
  }

 private:
  size_t locate(const Integer* key) const {
    uint64_t h = 1;
    for (size_t i = 0; i < width; i++) h = mix(h, key[i]);
    size_t mask = slots.size() - 1, slot = mix(h, 0) & mask;
    while (slots[slot] != NONE && !std::equal(key, key + width, (*this)[slots[slot]])) slot = (slot + 1) & mask;
    return slot;
  }
  size_t width, count = 0;
  Integers data;
  Indices slots;
};

}  // namespace cech

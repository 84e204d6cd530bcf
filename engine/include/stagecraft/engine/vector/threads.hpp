// Runs work on OpenMP's threads. Only the library is compiled for OpenMP; callers need no flag.
#pragma once

#include <cstddef>
#include <utility>

namespace stagecraft::detail {

/// One thread's place in its team.
struct Share {
  std::size_t thread = 0;
  std::size_t threads = 1;

  /// The beginning and the end of its even share of n things.
  std::pair<std::size_t, std::size_t> of(std::size_t n) const {
    if (threads == 1) return {0, n};
    return {n * thread / threads, n * (thread + 1) / threads};
  }
};

class SharedWork {
 public:
  virtual void run(Share share) const = 0;

 protected:
  ~SharedWork() = default;
};

void run_on_threads(int threads, const SharedWork& work);

/// Calls body(share) on each of at most `threads` threads, and passes an exception on.
template <class Body>
void on_threads(int threads, const Body& body) {
  struct Work final : SharedWork {
    explicit Work(const Body& called) : body(called) {}
    void run(Share share) const override { body(share); }
    const Body& body;
  };
  run_on_threads(threads, Work(body));
}

bool has_openmp();

/// Throws InputError unless this build can run so many threads.
int checked_threads(int threads);

}  // namespace stagecraft::detail

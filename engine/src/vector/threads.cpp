#include "stagecraft/engine/vector/threads.hpp"

#include <exception>
#include <string>

#include "stagecraft/tables/error.hpp"

namespace stagecraft::detail {

#ifdef _OPENMP

bool has_openmp() { return true; }

void run_on_threads(int threads, const SharedWork& work) {
  if (threads <= 1) return work.run({});
  std::exception_ptr thrown;
  const auto count = static_cast<std::size_t>(threads);
#pragma omp parallel for num_threads(threads) schedule(static, 1)
  for (std::size_t share = 0; share < count; ++share) {
    try {
      work.run({share, count});
    } catch (...) {
#pragma omp critical(stagecraft_exception)
      thrown = std::current_exception();
    }
  }
  if (thrown) std::rethrow_exception(thrown);
}

#else

bool has_openmp() { return false; }

void run_on_threads(int /*threads*/, const SharedWork& work) { work.run({}); }

#endif

int checked_threads(int threads) {
  if (threads < 1 || threads > 1024) {
    throw InputError("The number of threads must be from 1 to 1024, but it is " +
                     std::to_string(threads) + ".");
  }
  if (threads > 1 && !has_openmp()) {
    throw InputError(
        "This build has no OpenMP, and so only one thread. Build with a compiler that has it.");
  }
  return threads;
}

}  // namespace stagecraft::detail

#include "stagecraft/engine/vector/threads.hpp"

#include <exception>
#include <string>

#include "stagecraft/tables/error.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace stagecraft::detail {

#ifdef _OPENMP

bool has_openmp() { return true; }

void run_on_threads(int threads, const SharedWork& work) {
  if (threads <= 1) return work.run({});
  std::exception_ptr thrown;
#pragma omp parallel num_threads(threads)
  try {
    work.run({static_cast<std::size_t>(omp_get_thread_num()),
              static_cast<std::size_t>(omp_get_num_threads())});
  } catch (...) {
#pragma omp critical(stagecraft_exception)
    thrown = std::current_exception();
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

// cuBLAS takes a fifth of a second to load, so a program loads it only when it first factors.
#pragma once

#include <cublas_v2.h>
#include <dlfcn.h>

#include <string>

#include "stagecraft/tables/error.hpp"

namespace stagecraft::detail {

/// The entry `name`, of the type that cuBLAS's header declares.
template <class Function>
Function* cublas_entry(const char* name) {
  static const std::string file = "libcublas.so." + std::to_string(CUBLAS_VER_MAJOR);
  auto* library = dlopen(file.c_str(), RTLD_LAZY);
  if (library == nullptr)
    library = dlopen((STAGECRAFT_CUDA_LIBRARIES "/" + file).c_str(), RTLD_LAZY);
  auto* const entry = library == nullptr ? nullptr : dlsym(library, name);
  if (entry == nullptr) {
    throw InputError(std::string("Cannot load ") + name + " from " + file +
                     ". Put the CUDA Toolkit's libraries on LD_LIBRARY_PATH.");
  }
  return reinterpret_cast<Function*>(entry);
}

// NOLINTNEXTLINE(bugprone-macro-parentheses): `member` is the name that it declares.
#define STAGECRAFT_CUBLAS(member, name) decltype(name)* member = cublas_entry<decltype(name)>(#name)

struct Cublas {
  STAGECRAFT_CUBLAS(create, cublasCreate_v2);
  STAGECRAFT_CUBLAS(destroy, cublasDestroy_v2);
  STAGECRAFT_CUBLAS(set_stream, cublasSetStream_v2);
  STAGECRAFT_CUBLAS(factor, cublasDgetrfBatched);
  STAGECRAFT_CUBLAS(solve, cublasDgetrsBatched);
  STAGECRAFT_CUBLAS(explain, cublasGetStatusString);
};

#undef STAGECRAFT_CUBLAS

}  // namespace stagecraft::detail

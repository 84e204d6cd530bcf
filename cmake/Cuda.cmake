# Kernels use std::span and std::array. Warning 1675 is for GCC's pragmas in the host's code.
set(STAGECRAFT_NVCC_OPTIONS --expt-relaxed-constexpr --diag-suppress=1675)

if(STAGECRAFT_CUDA)
  if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
    set(CMAKE_CUDA_ARCHITECTURES 80-real 90 CACHE STRING "The GPUs to compile for")
  endif()
  find_package(CUDAToolkit 12 REQUIRED)
  if(NOT CMAKE_CUDA_COMPILER AND NOT DEFINED ENV{CUDACXX})
    set(CMAKE_CUDA_COMPILER ${CUDAToolkit_NVCC_EXECUTABLE})
  endif()
  enable_language(CUDA)
  if(NOT CMAKE_CUDA20_STANDARD_COMPILE_OPTION) # CMake learnt this in 3.25.2.
    set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
    set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
  endif()
  # This level is the host's alone, whose half of a kernel serves only the emulated device.
  string(REPLACE -O3 -O1 CMAKE_CUDA_FLAGS_RELEASE "${CMAKE_CUDA_FLAGS_RELEASE}")
  if(NOT CMAKE_CUDA_COMPILER_LAUNCHER)
    set(CMAKE_CUDA_COMPILER_LAUNCHER ${CMAKE_CXX_COMPILER_LAUNCHER})
  endif()
endif()

# Adds .cu files to a target. Without CUDA they are compiled as C++, for the emulated device.
# They get a library of their own, as clang-tidy cannot read nvcc's commands.
function(stagecraft_kernels target)
  set(kernels ${target}_kernels)
  add_library(${kernels} OBJECT ${ARGN})
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:${kernels}>)
  target_include_directories(${kernels} PRIVATE $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
  set_target_properties(${kernels} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
  if(STAGECRAFT_CUDA)
    set_target_properties(${kernels} PROPERTIES CUDA_STANDARD 20 EXPORT_COMPILE_COMMANDS OFF)
    target_compile_options(${kernels} PRIVATE ${STAGECRAFT_NVCC_OPTIONS}
      $<$<BOOL:${STAGECRAFT_WERROR}>:--Werror=all-warnings>)
  else()
    set_source_files_properties(${ARGN} PROPERTIES LANGUAGE CXX)
    stagecraft_compile_options(${kernels})
    stagecraft_build_quickly(${kernels} -O1)
  endif()
endfunction()

stagecraft_module(testset
  PUBLIC stagecraft::engine stagecraft::ordercheck
  PRIVATE Boost::headers MPFR::MPFR fmt::fmt)

# This file compiles the engine for Quad, whose arithmetic is in software at any level.
set_source_files_properties(src/simulation.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
set_target_properties(stagecraft_testset PROPERTIES UNITY_BUILD_BATCH_SIZE 16)

# Where quadruple precision is __float128, GCC's libquadmath has its functions. The header lies in
# GCC's private folder, which Clang's tools search only when told to.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__SIZEOF_FLOAT128__ cstddef STAGECRAFT_HAS_FLOAT128)
if(STAGECRAFT_HAS_FLOAT128)
  file(GLOB gcc_headers /usr/lib/gcc/*/*/include)
  find_path(QUADMATH_INCLUDE_DIR quadmath.h REQUIRED
            HINTS ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES} ${gcc_headers})
  target_compile_options(stagecraft_testset PRIVATE -idirafter${QUADMATH_INCLUDE_DIR})
  target_link_libraries(stagecraft_testset PRIVATE quadmath)
endif()

# The kernels of euler-primordial stand alone, so that they build beside the rest.
set_source_files_properties(src/primordial/cells.cpp src/primordial/advection.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON)
add_subdirectory(reacting)

# The engine for the MPI vector. Its kernels are those of Vector, so its own speed matters little.
set_source_files_properties(src/grid/lift.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

if(STAGECRAFT_CUDA)
  stagecraft_kernels(stagecraft_testset src/device/kernels.cu)
  target_link_libraries(stagecraft_testset PRIVATE $<LINK_ONLY:stagecraft::device>)
  # The engine for the device's vector only queues kernels.
  set_source_files_properties(src/device/on_device.cpp PROPERTIES
    COMPILE_DEFINITIONS STAGECRAFT_HAS_CUDA COMPILE_OPTIONS -O0)
endif()

stagecraft_fuzzers(stagecraft::testset)
stagecraft_parallel_tests(testset RANKS 1 2 3 4 LIBRARIES stagecraft::testset fmt::fmt)

if(TARGET SUNDIALS::cvode)
  target_link_libraries(stagecraft_testset PRIVATE SUNDIALS::cvode)
  target_compile_definitions(stagecraft_testset PRIVATE STAGECRAFT_HAS_CVODE)
endif()

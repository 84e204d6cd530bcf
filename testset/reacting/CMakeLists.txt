# Reacting flow. Its objects become part of stagecraft::testset, whose grid it uses and whose
# catalogue names its problems.
function(reacting_objects target)
  add_library(${target} OBJECT ${ARGN})
  stagecraft_compile_options(${target})
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${target} PRIVATE src include ../src ../include)
  target_link_libraries(${target} PRIVATE stagecraft::engine stagecraft::ordercheck fmt::fmt)
  target_sources(stagecraft_testset PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

# What a time step spends its time in.
file(GLOB kernels CONFIGURE_DEPENDS src/flow/*.cpp src/gas/kinetics.cpp)
reacting_objects(stagecraft_reacting_kernels ${kernels})
if(HYPRE_FOUND)
  target_compile_definitions(stagecraft_reacting_kernels PRIVATE STAGECRAFT_HAS_HYPRE)
  target_link_libraries(stagecraft_reacting_kernels PRIVATE HYPRE::HYPRE)
  target_link_libraries(stagecraft_testset PRIVATE HYPRE::HYPRE)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
set(multilevel ${CMAKE_CURRENT_SOURCE_DIR}/src/amr/multilevel.cpp)
list(REMOVE_ITEM sources ${kernels} ${multilevel})
if(AMReX_FOUND)
  list(FILTER sources EXCLUDE REGEX "/without_amrex[.]cpp$")
  reacting_objects(stagecraft_reacting_amr ${multilevel})
  target_link_libraries(stagecraft_reacting_amr PRIVATE AMReX::amrex_3d)
  target_link_libraries(stagecraft_testset PRIVATE AMReX::amrex_3d)
endif()

reacting_objects(stagecraft_reacting ${sources})
stagecraft_build_quickly(stagecraft_reacting -O1)
set(yaml $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>) # renamed in 0.8
target_link_libraries(stagecraft_reacting PRIVATE ${yaml})
target_link_libraries(stagecraft_testset PRIVATE ${yaml})

# The default mechanism is compiled in as text.
file(READ data/hydrogen.yaml text)
file(CONFIGURE OUTPUT generated/hydrogen.inc CONTENT "R\"yaml(@text@)yaml\"\n" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS data/hydrogen.yaml)
target_include_directories(stagecraft_reacting PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

target_include_directories(stagecraft_testset
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES data/hydrogen.yaml DESTINATION ${CMAKE_INSTALL_DATADIR}/stagecraft)

stagecraft_tests(reacting stagecraft::testset stagecraft::device nlohmann_json::nlohmann_json)
stagecraft_parallel_tests(reacting RANKS 2 LIBRARIES stagecraft::testset)
if(STAGECRAFT_BUILD_TESTS)
  target_sources(reacting_parallel_tests PRIVATE ../parallel_tests/main.cpp)
  target_include_directories(reacting_parallel_tests PRIVATE ../src)
  stagecraft_kernels(reacting_tests tests/device_cells.cu)
  target_include_directories(reacting_tests PRIVATE ../src)
  target_compile_definitions(reacting_tests PRIVATE
    STAGECRAFT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/tests/data")
endif()

if(STAGECRAFT_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()

# A user's project. It finds an installed stagecraft, or fetches one from STAGECRAFT_GIT_URL.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(STAGECRAFT_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(stagecraft GIT_REPOSITORY ${STAGECRAFT_GIT_URL} GIT_TAG main
                       OVERRIDE_FIND_PACKAGE)
endif()
find_package(stagecraft 0.1 REQUIRED)

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE stagecraft::ordercheck stagecraft::engine)

enable_testing()
add_test(NAME library COMMAND consumer)
add_test(NAME program COMMAND stagecraft::cli check RK4)

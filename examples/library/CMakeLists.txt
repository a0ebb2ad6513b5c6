cmake_minimum_required(VERSION 3.21)
project(rwne_example LANGUAGES CXX)

# With -DRWNE_GIT=URL it builds RWNE from that repository; without, it uses the installed one.
if(RWNE_GIT)
  include(FetchContent)
  FetchContent_Declare(rwne GIT_REPOSITORY ${RWNE_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(rwne)
else()
  find_package(rwne REQUIRED)
endif()

add_executable(example main.cpp)
target_link_libraries(example PRIVATE rwne::rwne)

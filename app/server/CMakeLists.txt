# The connections, apart from the routes: only they include Boost, and they need only the core of the library.

find_path(RWNE_BOOST_INCLUDE boost/beast/version.hpp)
if(NOT RWNE_BOOST_INCLUDE)
  message(FATAL_ERROR "The server needs Boost's headers, 1.74 or later: libboost-dev from apt, or libboost-headers from conda-forge")
endif()

add_library(rwne_http STATIC connection.cpp http_server.cpp request_head.cpp)
target_link_libraries(rwne_http PUBLIC rwne::rwne)
target_include_directories(rwne_http SYSTEM PRIVATE ${RWNE_BOOST_INCLUDE})
set_target_properties(rwne_http PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(rwne_http PRIVATE $<$<CONFIG:Release>:-O1>)

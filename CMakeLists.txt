cmake_minimum_required(VERSION 3.18...3.31)

if(DEFINED ENV{VCPKG_ROOT} AND NOT CMAKE_TOOLCHAIN_FILE AND EXISTS "$ENV{VCPKG_ROOT}/scripts/buildsystems/vcpkg.cmake")
  set(CMAKE_TOOLCHAIN_FILE "$ENV{VCPKG_ROOT}/scripts/buildsystems/vcpkg.cmake" CACHE FILEPATH "")
endif()

project(ocpc LANGUAGES CXX)

set(OCPC_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")
option(OCPC_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/eigen.cmake)
find_package(Threads REQUIRED)

if(MSVC)
  add_compile_options(/W3 /EHsc /utf-8 /bigobj)
else()
  # No -ffast-math: the checks of the data rely on NaN. No -march=native: the kernels dispatch at run time.
  add_compile_options(-Wall -Wextra -fno-math-errno -fno-trapping-math $<$<BOOL:${OCPC_WERROR}>:-Werror>)
endif()

if(OCPC_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1")
  add_compile_options(-fsanitize=${OCPC_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(OCPC_SANITIZED _GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${OCPC_SANITIZE})
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS native/*.cpp)
file(GLOB binding_sources CONFIGURE_DEPENDS native/binding/*.cpp)
list(REMOVE_ITEM core_sources ${binding_sources})

add_library(ocpc_core STATIC ${core_sources})
target_include_directories(ocpc_core PUBLIC native)
target_include_directories(ocpc_core SYSTEM PUBLIC "${OCPC_EIGEN_INCLUDE_DIR}")
target_compile_definitions(ocpc_core PUBLIC EIGEN_MPL2_ONLY EIGEN_DONT_PARALLELIZE)
target_link_libraries(ocpc_core PUBLIC Threads::Threads)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT OCPC_SANITIZE)
  # Sparse rows are too short to vectorise, and trying makes them slower. Only these files have long dense loops.
  target_compile_options(ocpc_core PUBLIC -O2 -fpeel-loops -funswitch-loops)
  set_source_files_properties(native/fem/elementwise.cpp native/fem/evaluator.cpp native/fem/forms.cpp
                              native/linalg/dense_kernels.cpp native/linalg/gmres.cpp native/linalg/multifrontal.cpp
                              PROPERTIES COMPILE_OPTIONS -O3)
endif()

if(EXISTS "${PROJECT_SOURCE_DIR}/bench/kernels/kernels.cpp")
  add_executable(ocpc_kernels EXCLUDE_FROM_ALL bench/kernels/kernels.cpp)
  target_link_libraries(ocpc_kernels PRIVATE ocpc_core)
endif()

file(GLOB unit_sources CONFIGURE_DEPENDS test/native/*.cpp)
if(unit_sources)
  add_executable(ocpc_tests EXCLUDE_FROM_ALL ${unit_sources})
  target_link_libraries(ocpc_tests PRIVATE ocpc_core)
endif()

add_library(ocpc SHARED ${binding_sources} ${CMAKE_JS_SRC})
set_target_properties(ocpc PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(ocpc SYSTEM PRIVATE ${CMAKE_JS_INC})
# Without the last definition, ending a worker thread in mid-solve aborts the process.
target_compile_definitions(ocpc PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_CPP_EXCEPTIONS_ALL
                                        NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_link_libraries(ocpc PRIVATE ocpc_core ${CMAKE_JS_LIB})

if(UNIX AND NOT APPLE)
  # The addon's threads are detached, so its code must outlive the worker that loaded it.
  target_link_options(ocpc PRIVATE "LINKER:-z,nodelete")
  # A missing symbol then fails the load, with its cure, rather than end the process in mid-solve.
  target_link_options(ocpc PRIVATE "LINKER:-z,now")
endif()

if(MSVC AND CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
  execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                          ${CMAKE_STATIC_LINKER_FLAGS})
endif()

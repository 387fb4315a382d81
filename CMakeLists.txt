cmake_minimum_required(VERSION 3.18...3.31)

if(DEFINED ENV{VCPKG_ROOT} AND NOT CMAKE_TOOLCHAIN_FILE AND EXISTS "$ENV{VCPKG_ROOT}/scripts/buildsystems/vcpkg.cmake")
  set(CMAKE_TOOLCHAIN_FILE "$ENV{VCPKG_ROOT}/scripts/buildsystems/vcpkg.cmake" CACHE FILEPATH "")
endif()

project(ocpc LANGUAGES CXX)

set(OCPC_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")
option(OCPC_WERROR "Treat warnings as errors" OFF)
option(OCPC_STANDARD_CXX "Use no vector extensions, as with MSVC" OFF)
option(OCPC_MPI "Build the addon for several ranks, on PETSc" OFF)
option(OCPC_QUICK_BUILD "Compile quickly, for an addon that is slow" OFF)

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
  # 4068 and 5030 are for GCC's pragmas and attributes, which are only hints. The rest are for narrowing conversions.
  add_compile_options(/W3 /wd4068 /wd5030 /wd4244 /wd4267 /wd4305 /EHsc /utf-8 /bigobj /permissive- /Zc:__cplusplus
                      /Zc:preprocessor /MP)
else()
  # No -ffast-math: the checks of the data rely on NaN. No -march=native: the kernels dispatch at run time.
  add_compile_options(-Wall -Wextra -Wno-psabi -fno-math-errno -fno-trapping-math $<$<BOOL:${OCPC_WERROR}>:-Werror>)
endif()

if(WIN32)
  add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN)
endif()
if(MINGW)
  # GCC cannot align this system's stack for AVX, but spills to it as if it had.
  add_compile_options(-Wa,-muse-unaligned-vector-move -Wa,-mbig-obj)
  add_link_options(-static)
endif()
if(OCPC_STANDARD_CXX OR OCPC_QUICK_BUILD)
  add_compile_definitions(OCPC_STANDARD_CXX)
endif()

if(OCPC_SANITIZE)
  # -O1 takes longer to build, and runs the tests no faster.
  set(CMAKE_CXX_FLAGS_RELEASE "-Og -g1")
  add_compile_options(-fsanitize=${OCPC_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(OCPC_SANITIZED _GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${OCPC_SANITIZE})
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS native/*.cpp)
file(GLOB binding_sources CONFIGURE_DEPENDS native/binding/*.cpp)
file(GLOB petsc_sources CONFIGURE_DEPENDS native/petsc/*.cpp)
list(REMOVE_ITEM core_sources ${binding_sources} ${petsc_sources})

add_library(ocpc_core STATIC ${core_sources})
target_include_directories(ocpc_core PUBLIC native)
target_include_directories(ocpc_core SYSTEM PUBLIC "${OCPC_EIGEN_INCLUDE_DIR}")
target_compile_definitions(ocpc_core PUBLIC EIGEN_MPL2_ONLY EIGEN_DONT_PARALLELIZE)
target_link_libraries(ocpc_core PUBLIC Threads::Threads)

if(OCPC_QUICK_BUILD)
  # -O0 is no quicker, as it leaves far more to assemble and to link.
  set(CMAKE_CXX_FLAGS_RELEASE "-Og -DNDEBUG")
endif()
if(OCPC_QUICK_BUILD OR OCPC_SANITIZE)
  target_precompile_headers(ocpc_core PUBLIC <algorithm> <array> <atomic> <chrono> <cmath> <functional> <map> <memory>
                            <mutex> <numeric> <optional> <span> <stdexcept> <string> <vector>)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Sparse rows are too short to vectorise, and trying makes them slower. Only these files have long dense loops.
  target_compile_options(ocpc_core PUBLIC -O2 -fpeel-loops -funswitch-loops)
  set_source_files_properties(native/fem/elementwise.cpp native/fem/evaluator.cpp native/fem/forms.cpp
                              native/linalg/dense_kernels.cpp native/linalg/gmres.cpp native/linalg/history_multigrid.cpp
                              native/linalg/multifrontal.cpp native/linalg/repeats.cpp native/linalg/vectors.cpp
                              native/step/control_inverse.cpp native/step/riccati.cpp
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
  if(CMAKE_CROSSCOMPILING)
    # doctest is one header, which serves every target.
    target_compile_options(ocpc_tests PRIVATE -idirafter /usr/include)
  endif()
endif()

add_library(ocpc SHARED ${binding_sources} ${CMAKE_JS_SRC})
set_target_properties(ocpc PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(ocpc SYSTEM PRIVATE ${CMAKE_JS_INC})
# Without the last definition, ending a worker thread in mid-solve aborts the process.
target_compile_definitions(ocpc PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_CPP_EXCEPTIONS_ALL
                                        NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_link_libraries(ocpc PRIVATE ocpc_core ${CMAKE_JS_LIB} ${CMAKE_DL_LIBS})

if(UNIX AND NOT APPLE)
  # A missing symbol then fails the load, with its cure, rather than end the process in mid-solve.
  target_link_options(ocpc PRIVATE "LINKER:-z,now")
endif()

if(OCPC_MPI)
  include(cmake/petsc.cmake)
endif()

if(OCPC_GLIBC)
  include(cmake/old-glibc.cmake)
endif()

# On Windows the addon imports N-API from node.exe, through a library made from the list of its functions.
if(MSVC AND CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
  execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                          ${CMAKE_STATIC_LINKER_FLAGS})
  target_link_libraries(ocpc PRIVATE delayimp)
elseif(MINGW)
  list(GET CMAKE_JS_INC 0 node_headers)
  add_custom_command(OUTPUT libnode.a
                     COMMAND ${CMAKE_DLLTOOL} -d "${node_headers}/../def/node_api.def" -D node.exe -l libnode.a VERBATIM)
  target_sources(ocpc PRIVATE libnode.a)
  target_link_libraries(ocpc PRIVATE "${PROJECT_BINARY_DIR}/libnode.a")
  target_link_options(ocpc PRIVATE "LINKER:--entry,enterAddon")
  # Where cmake-js has every other system put it.
  set_target_properties(ocpc PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/$<CONFIG>")
endif()

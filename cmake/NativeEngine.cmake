# SPDX-License-Identifier: GPL-3.0-or-later
# Finds what the native engine needs, or sets NO_NATIVE_REASON.

set(NO_NATIVE_REASON "")
if(NOT ENABLE_NATIVE)
  set(NO_NATIVE_REASON "the build was told ENABLE_NATIVE=OFF")
  message(STATUS "Building the Python engine alone")
  return()
endif()

include(CheckLanguage)
if(NOT CMAKE_CXX_COMPILER)
  unset(CMAKE_CXX_COMPILER CACHE) # Look again: one may have been installed since.
endif()
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  set(NO_NATIVE_REASON "the build found no C++ compiler (apt install g++)")
else()
  enable_language(CXX)
  if(MSVC OR NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
    set(NO_NATIVE_REASON "it needs the vector extensions of GCC or Clang, which this compiler lacks")
  endif()
endif()

if(NOT NO_NATIVE_REASON)
  # GNU Radio's package would otherwise look for a Python of its own, and for Boost.Test.
  set(ENABLE_PYTHON OFF CACHE INTERNAL "")
  set(ENABLE_TESTING OFF CACHE INTERNAL "")
  find_package(Gnuradio 3.10 QUIET)
  find_package(Python QUIET COMPONENTS Interpreter Development.Module)

  # Only the pybind11 that built GNU Radio is sure to know its base classes.
  execute_process(COMMAND gnuradio-config-info --pybind
    OUTPUT_VARIABLE wanted_pybind ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(Python_FOUND AND wanted_pybind MATCHES "^[0-9.]+$")
    find_package(pybind11 ${wanted_pybind} EXACT CONFIG QUIET)
  endif()
  if(Python_FOUND AND NOT pybind11_FOUND)
    find_package(pybind11 CONFIG QUIET)
  endif()

  if(NOT Gnuradio_FOUND)
    set(NO_NATIVE_REASON "the build found no GNU Radio 3.10 headers (apt install gnuradio-dev)")
  elseif(NOT Python_FOUND)
    set(NO_NATIVE_REASON "the build found no Python headers (apt install python3-dev)")
  elseif(NOT pybind11_FOUND)
    set(NO_NATIVE_REASON "the build found no pybind11 (apt install pybind11-dev)")
  elseif(wanted_pybind AND NOT pybind11_VERSION VERSION_EQUAL wanted_pybind)
    message(WARNING
      "GNU Radio was built with pybind11 ${wanted_pybind}, but only ${pybind11_VERSION} was found. "
      "If the native engine will not load, name the right one with -Dpybind11_DIR.")
  endif()
endif()

if(NOT NO_NATIVE_REASON)
  # Older pybind11 shares no classes between modules that different compilers built.
  execute_process(COMMAND gnuradio-config-info --cxx OUTPUT_VARIABLE their_compiler ERROR_QUIET)
  string(REGEX MATCH "^[^\n]+" their_compiler "${their_compiler}")
  string(REGEX MATCH "clang" theirs_is_clang "${their_compiler}")
  string(TOLOWER "${CMAKE_CXX_COMPILER_ID}" our_compiler)
  string(REGEX MATCH "clang" ours_is_clang "${our_compiler}")
  if(their_compiler AND NOT ours_is_clang STREQUAL theirs_is_clang)
    message(WARNING
      "GNU Radio was built with ${their_compiler}, but this build uses ${CMAKE_CXX_COMPILER}. "
      "If the native engine will not load, name GNU Radio's compiler with -DCMAKE_CXX_COMPILER.")
  endif()
endif()

if(NO_NATIVE_REASON)
  if(NOT ENABLE_NATIVE STREQUAL "AUTO")
    message(FATAL_ERROR "The native engine cannot be built: ${NO_NATIVE_REASON}")
  endif()
  set(notice "gr-lyonsdiff gets only its slower Python engine: ${NO_NATIVE_REASON}")
  message(WARNING "${notice}")
  if(SKBUILD)
    # pip hides the output of a build that succeeds, so tell the terminal too.
    execute_process(COMMAND sh -c [[printf '\n%s\n' "$0" >/dev/tty]] "${notice}" ERROR_QUIET)
  endif()
endif()

# SPDX-License-Identifier: GPL-3.0-or-later
# Finds what the native engine needs, or sets NO_NATIVE_REASON. Python.cmake must come first.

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
  install_advice(advice g++ cxx-compiler "GCC or Clang")
  set(NO_NATIVE_REASON "the build found no C++ compiler (${advice})")
else()
  enable_language(CXX)
  if(MSVC OR NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
    set(NO_NATIVE_REASON "it needs the vector extensions of GCC or Clang, which this compiler lacks")
  endif()
endif()

if(NOT NO_NATIVE_REASON)
  # A machine may have two GNU Radios. Use only the one that the chosen Python imports.
  list(PREPEND CMAKE_PREFIX_PATH ${GR_PREFIX})
  find_program(GR_CONFIG_INFO gnuradio-config-info)
  if(IS_CONDA)
    # The system's Boost or pybind11 must not stand in for one that the environment lacks.
    set(CMAKE_FIND_ROOT_PATH "${GR_PREFIX}")
    set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
    set(Boost_NO_SYSTEM_PATHS ON)
  endif()

  # GNU Radio's package would otherwise look for a Python of its own, and for Boost.Test.
  set(ENABLE_PYTHON OFF CACHE INTERNAL "")
  set(ENABLE_TESTING OFF CACHE INTERNAL "")
  if(POLICY CMP0167)
    cmake_policy(SET CMP0167 NEW) # Use Boost's own package file, as CMake 3.30 and later ask.
  endif()
  if(GR_PREFIX)
    set(search_only_gr_prefix PATHS "${GR_PREFIX}" NO_DEFAULT_PATH)
  endif()
  find_package(Gnuradio 3.10 QUIET ${search_only_gr_prefix})
  find_package(Python QUIET COMPONENTS Interpreter Development.Module)

  # Our block derives from GNU Radio's classes, so prefer the same version of pybind11.
  execute_process(COMMAND "${GR_CONFIG_INFO}" --pybind
    OUTPUT_VARIABLE wanted_pybind ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(Python_FOUND AND wanted_pybind MATCHES "^[0-9.]+$")
    find_package(pybind11 ${wanted_pybind} EXACT CONFIG QUIET)
  endif()
  if(Python_FOUND AND NOT pybind11_FOUND)
    find_package(pybind11 CONFIG QUIET)
  endif()

  # A patch release of pybind11 keeps its ABI, and conda-forge may lack the exact one.
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" wanted_major_minor "${wanted_pybind}")
  # Any of these may be missing, so one command installs them all.
  install_advice(advice "gnuradio-dev pybind11-dev python3-dev"
    "libboost-devel pybind11=${wanted_major_minor}"
    "the development files of GNU Radio, Boost, Python and pybind11 ${wanted_major_minor}")
  if(NOT Gnuradio_FOUND)
    set(NO_NATIVE_REASON "the build lacks the headers of GNU Radio 3.10 or of Boost (${advice})")
  elseif(NOT Python_FOUND)
    set(NO_NATIVE_REASON "the build found no Python headers (${advice})")
  elseif(NOT pybind11_FOUND)
    set(NO_NATIVE_REASON "the build found no pybind11 (${advice})")
  elseif(wanted_major_minor AND NOT pybind11_VERSION MATCHES "^${wanted_major_minor}\\.")
    message(WARNING
      "GNU Radio was built with pybind11 ${wanted_pybind}, but only ${pybind11_VERSION} was found. "
      "If the native engine will not load, name the right one with -Dpybind11_DIR.")
  endif()
endif()

if(NOT NO_NATIVE_REASON)
  # Older pybind11 shares no classes between modules that different compilers built.
  execute_process(COMMAND "${GR_CONFIG_INFO}" --cxx OUTPUT_VARIABLE their_compiler ERROR_QUIET)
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

# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-lyonsdiff LANGUAGES NONE)
if(POLICY CMP0177)
  cmake_policy(SET CMP0177 NEW) # Normalize install paths, as CMake 3.31 and later ask.
endif()

set(ENABLE_NATIVE AUTO CACHE STRING "Build the native engine: ON, OFF, or AUTO for where possible")
set_property(CACHE ENABLE_NATIVE PROPERTY STRINGS AUTO ON OFF)
option(ENABLE_SANITIZERS "Build and test the native engine under ASan and UBSan" OFF)
option(ENABLE_WERROR "Treat compiler warnings as errors" OFF)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Python.cmake)
include(cmake/NativeEngine.cmake)

# The build tree holds an importable package, made of links so that edits apply at once.
# Windows may refuse links, and then gets copies.
set(STAGED_PACKAGE "${PROJECT_BINARY_DIR}/python/gnuradio/lyonsdiff")
set(INSTALLED_PACKAGE "${GR_PYTHON_DIR}/gnuradio/lyonsdiff")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/python/lyonsdiff"
  python/lyonsdiff/*.py)
file(GLOB definitions CONFIGURE_DEPENDS grc/*.block.yml)
file(GLOB examples CONFIGURE_DEPENDS examples/*.grc examples/*.py)
file(GLOB stale "${STAGED_PACKAGE}/*")
if(NOT NO_NATIVE_REASON)
  list(FILTER stale EXCLUDE REGEX "\\.(so|pyd)$")
endif()
file(REMOVE_RECURSE ${stale} "${STAGED_PACKAGE}/grc")
foreach(source IN LISTS sources)
  get_filename_component(folder "${source}" DIRECTORY)
  file(MAKE_DIRECTORY "${STAGED_PACKAGE}/${folder}")
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/python/lyonsdiff/${source}"
    "${STAGED_PACKAGE}/${source}" SYMBOLIC COPY_ON_ERROR)
  install(FILES "python/lyonsdiff/${source}" DESTINATION "${INSTALLED_PACKAGE}/${folder}")
endforeach()
file(MAKE_DIRECTORY "${STAGED_PACKAGE}/grc")
foreach(definition IN LISTS definitions)
  get_filename_component(name "${definition}" NAME)
  file(CREATE_LINK "${definition}" "${STAGED_PACKAGE}/grc/${name}" SYMBOLIC COPY_ON_ERROR)
endforeach()

if(NO_NATIVE_REASON)
  file(WRITE "${STAGED_PACKAGE}/no_native_engine.txt" "${NO_NATIVE_REASON}\n")
  # CMake would keep an older note whose timestamp lies within a second of this one's.
  install(CODE "set(ENV{CMAKE_INSTALL_ALWAYS} 1)")
  install(FILES "${STAGED_PACKAGE}/no_native_engine.txt" DESTINATION "${INSTALLED_PACKAGE}")
else()
  add_subdirectory(lib)
endif()

install(FILES ${definitions} DESTINATION "${SHARE_DIR}/gnuradio/grc/blocks")
# `gr_lyonsdiff register` needs a copy that it can find from the package alone.
install(FILES ${definitions} DESTINATION "${INSTALLED_PACKAGE}/grc")
install(FILES ${examples} DESTINATION "${SHARE_DIR}/gnuradio/examples/lyonsdiff")
install(FILES MANIFEST.yml DESTINATION "${SHARE_DIR}/gnuradio/manifests/lyonsdiff")

if(SKBUILD)
  return() # pip writes the command, and uninstalls.
endif()

# The command finds the package from its own place, so it runs under any prefix.
set(PACKAGE_ROOT python)
configure_file(cmake/gr_lyonsdiff.in bin/gr_lyonsdiff @ONLY)
set(PACKAGE_ROOT "${GR_PYTHON_DIR}")
configure_file(cmake/gr_lyonsdiff.in install/gr_lyonsdiff @ONLY)
install(PROGRAMS "${PROJECT_BINARY_DIR}/install/gr_lyonsdiff" DESTINATION bin)
install(CODE [[message(STATUS "To check the install, run ${CMAKE_INSTALL_PREFIX}/bin/gr_lyonsdiff info")]])

add_custom_target(uninstall
  COMMAND "${CMAKE_COMMAND}" -P "${PROJECT_SOURCE_DIR}/cmake/Uninstall.cmake"
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}" VERBATIM)

enable_testing()
add_subdirectory(tests)

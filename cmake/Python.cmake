# SPDX-License-Identifier: GPL-3.0-or-later
# Sets Python_EXECUTABLE to the Python that has GNU Radio, and GR_PYTHON_DIR and SHARE_DIR to
# where packages and data go under the prefix.

set(SHARE_DIR share)
if(SKBUILD_STATE STREQUAL "editable")
  message(FATAL_ERROR
    "An editable install would hide GNU Radio, because it claims the name gnuradio. "
    "Install without -e, or use scripts/run, with which edits apply at once.")
endif()
if(SKBUILD)
  # pip has named the Python, and hides GNU Radio from it during the build.
  set(GR_PYTHON_DIR .)
  set(SHARE_DIR "${SKBUILD_DATA_DIR}/share")
  return()
endif()

if(Python_EXECUTABLE)
  set(candidates "${Python_EXECUTABLE}")
elseif(PYTHON_EXECUTABLE) # The spelling that other GNU Radio modules use.
  set(candidates "${PYTHON_EXECUTABLE}")
else()
  file(TO_CMAKE_PATH "$ENV{PATH}" folders)
  list(TRANSFORM folders APPEND /python3 OUTPUT_VARIABLE candidates)
  list(TRANSFORM folders APPEND /python) # Its only name in conda on Windows.
  list(APPEND candidates /usr/bin/python3 ${folders})
endif()

set(found "")
foreach(candidate IN LISTS candidates)
  execute_process(
    COMMAND "${candidate}" -c "import sys; from gnuradio import gr; print(sys.executable)"
    OUTPUT_VARIABLE executable RESULT_VARIABLE failed ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(NOT failed)
    set(found "${executable}")
    break()
  endif()
endforeach()
if(NOT found)
  message(FATAL_ERROR
    "No Python that imports GNU Radio was found. Install GNU Radio 3.10 (apt install gnuradio), "
    "or name its Python: -DPython_EXECUTABLE=/path/to/python3. Tried: ${candidates}")
endif()
set(Python_EXECUTABLE "${found}" CACHE FILEPATH "The Python that has GNU Radio" FORCE)
message(STATUS "Python with GNU Radio: ${Python_EXECUTABLE}")

execute_process(COMMAND "${Python_EXECUTABLE}" -c "import soundfile"
  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
if(failed)
  message(WARNING
    "The commands will read and write no sound files until soundfile is installed "
    "(apt install python3-soundfile). The blocks do not need it.")
endif()

set(GR_PYTHON_DIR "" CACHE STRING "Where Python packages go; empty to ask Python")
if(NOT GR_PYTHON_DIR)
  # The nearest folder under the prefix that Python searches, or else the usual name.
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c [[
import pathlib, site, sys
prefix, folders = pathlib.Path(sys.argv[1]), map(pathlib.Path, site.getsitepackages())
paths = [path.relative_to(prefix).as_posix() for path in folders if path.is_relative_to(prefix)]
usual = "lib/python%d.%d/site-packages" % sys.version_info[:2]
print(next((path for path in paths if path.lower().startswith("lib")), usual))]]
    "${CMAKE_INSTALL_PREFIX}"
    OUTPUT_VARIABLE GR_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()

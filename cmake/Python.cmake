# SPDX-License-Identifier: GPL-3.0-or-later
# Chooses the GNU Radio to build for, by its Python. It sets:
#   Python_EXECUTABLE         the Python that has GNU Radio
#   GR_PREFIX                 where that GNU Radio is installed; empty if pip keeps it out of reach
#   IS_CONDA                  whether it comes from a conda environment
#   GR_PYTHON_DIR, SHARE_DIR  where packages and data go, under the install prefix

# Sets `result` to the way to install something: by conda, by apt, or else in these words.
# apt's packages may not suit a GNU Radio that was built from source.
function(install_advice result debian_package conda_package elsewhere)
  find_program(apt apt-get NO_CMAKE_SYSTEM_PATH)
  if(IS_CONDA)
    set(${result} "conda install -c conda-forge ${conda_package}" PARENT_SCOPE)
  elseif(apt AND (NOT GR_PREFIX OR GR_PREFIX STREQUAL "/usr"))
    set(${result} "apt install ${debian_package}" PARENT_SCOPE)
  else()
    set(${result} "install ${elsewhere}" PARENT_SCOPE)
  endif()
endfunction()

if(SKBUILD_STATE STREQUAL "editable")
  message(FATAL_ERROR
    "An editable install would hide GNU Radio, because it claims the name gnuradio. "
    "Install without -e, or use scripts/run, with which edits apply at once.")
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

if(SKBUILD)
  # The installer hides the installed packages from the build, by way of PYTHONPATH or in a venv.
  # GNU Radio is then with the Python that the venv was made from.
  set(python_options -E)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
      "import sys; print(sys.base_prefix, '%d.%d' % sys.version_info[:2], sep=';')"
    OUTPUT_VARIABLE answers OUTPUT_STRIP_TRAILING_WHITESPACE)
  list(POP_FRONT answers base_prefix version)
  list(APPEND candidates "${base_prefix}/bin/python${version}" "${base_prefix}/python.exe")
endif()
unset(ENV{GR_PREFIX}) # It would override gr.prefix(), perhaps with another GNU Radio's.
foreach(candidate IN LISTS candidates)
  execute_process(
    COMMAND "${candidate}" ${python_options} -c
      "import sys; from gnuradio import gr; print(sys.executable, gr.prefix(), sep=';')"
    OUTPUT_VARIABLE answers RESULT_VARIABLE failed ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(NOT failed)
    list(POP_FRONT answers found_python GR_PREFIX)
    get_filename_component(GR_PREFIX "${GR_PREFIX}" ABSOLUTE)
    break()
  endif()
endforeach()
if(IS_DIRECTORY "${GR_PREFIX}/conda-meta" OR (NOT found_python AND DEFINED ENV{CONDA_PREFIX}))
  set(IS_CONDA ON)
endif()

if(SKBUILD)
  # pip has named the Python and the prefix.
  set(GR_PYTHON_DIR .)
  set(SHARE_DIR "${SKBUILD_DATA_DIR}/share")
  return()
endif()

if(NOT found_python)
  if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
    unset(CMAKE_INSTALL_PREFIX CACHE) # So that the next run can still choose the default.
  endif()
  install_advice(advice gnuradio gnuradio "your system's package for it")
  message(FATAL_ERROR
    "No Python that imports GNU Radio was found. Get GNU Radio 3.10 (${advice}), "
    "or name its Python: -DPython_EXECUTABLE=/path/to/python3. Tried: ${candidates}")
endif()
# CMake caches the headers and libraries that it found, and would mix them with the new ones.
if(CONFIGURED_GR_PREFIX AND NOT CONFIGURED_GR_PREFIX STREQUAL GR_PREFIX)
  message(FATAL_ERROR
    "This build folder is for the GNU Radio in ${CONFIGURED_GR_PREFIX}, but ${found_python} has "
    "the one in ${GR_PREFIX}. Give it a build folder of its own, with -B.")
endif()
set(CONFIGURED_GR_PREFIX "${GR_PREFIX}" CACHE INTERNAL "")
set(Python_EXECUTABLE "${found_python}" CACHE FILEPATH "The Python that has GNU Radio" FORCE)
message(STATUS "Python with GNU Radio: ${Python_EXECUTABLE}")

execute_process(COMMAND "${Python_EXECUTABLE}" -c "import soundfile"
  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
if(failed)
  install_advice(advice python3-soundfile pysoundfile "this Python's package for soundfile")
  message(WARNING
    "The commands cannot read most sound files until soundfile is installed (${advice}). "
    "The blocks do not need it.")
endif()

# conda's Python and GRC look only inside their environment.
if(IS_CONDA AND CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
  set_property(CACHE CMAKE_INSTALL_PREFIX PROPERTY VALUE "${GR_PREFIX}")
endif()

set(SHARE_DIR share)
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

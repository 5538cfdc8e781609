# SPDX-License-Identifier: GPL-3.0-or-later
# Removes what the last `cmake --install` of this build wrote. Runs in the build folder.
if(NOT EXISTS install_manifest.txt)
  message(FATAL_ERROR "Nothing to uninstall: this build has not been installed")
endif()

file(READ install_manifest.txt installed)
string(REPLACE "\n" ";" installed "${installed}")
list(TRANSFORM installed PREPEND "$ENV{DESTDIR}")
set(own_folders "")
foreach(path IN LISTS installed)
  file(REMOVE "${path}")
  if(EXISTS "${path}")
    message(FATAL_ERROR "Could not remove ${path}")
  endif()
  message(STATUS "Removed ${path}")
  get_filename_component(folder "${path}" DIRECTORY)
  if(folder MATCHES "/gnuradio/(examples/|manifests/)?lyonsdiff(/|$)")
    list(APPEND own_folders "${folder}")
  endif()
endforeach()

# An empty package folder would still import. Folders that hold a user's files stay.
list(REMOVE_DUPLICATES own_folders)
list(SORT own_folders ORDER DESCENDING)
foreach(folder IN LISTS own_folders)
  file(REMOVE_RECURSE "${folder}/__pycache__")
  execute_process(COMMAND rmdir "${folder}" ERROR_QUIET)
endforeach()

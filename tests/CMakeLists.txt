# SPDX-License-Identifier: GPL-3.0-or-later
set(environment "PYTHONPATH=${PROJECT_BINARY_DIR}/python:$ENV{PYTHONPATH}")
# The suites run side by side, and BLAS threads would only spin.
list(APPEND environment OPENBLAS_NUM_THREADS=1)
# Otherwise glibc hands each large array back to the kernel, and the next one faults it in again.
list(APPEND environment GLIBC_TUNABLES=glibc.malloc.top_pad=268435456:glibc.malloc.hugetlb=1)
if(ENABLE_SANITIZERS)
  # Python is not instrumented: ASan must load first, and libstdc++ with it for exceptions.
  foreach(library asan stdc++)
    execute_process(COMMAND "${CMAKE_CXX_COMPILER}" -print-file-name=lib${library}.so
      OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE)
    string(APPEND preload "${path}:")
  endforeach()
  list(APPEND environment "LD_PRELOAD=${preload}" ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc)
endif()

# A copy that is installed beside GNU Radio takes precedence over PYTHONPATH. No suite runs then.
add_test(NAME imports_the_build COMMAND "${Python_EXECUTABLE}"
  "${PROJECT_SOURCE_DIR}/scripts/check_import.py" "${PROJECT_BINARY_DIR}")
set_tests_properties(imports_the_build PROPERTIES
  ENVIRONMENT "${environment}" TIMEOUT 60 FIXTURES_SETUP build)

file(GLOB suites CONFIGURE_DEPENDS qa_*.py)
foreach(suite IN LISTS suites)
  get_filename_component(name "${suite}" NAME_WE)
  add_test(NAME ${name} COMMAND "${Python_EXECUTABLE}" -B "${suite}")
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${environment}" TIMEOUT 600 FIXTURES_REQUIRED build)
endforeach()
# The longest start first, so that none is left to run alone at the end.
set_tests_properties(qa_advice qa_array_ends qa_design qa_examples qa_file_first_stage
  qa_file_output qa_file_output_rate qa_grc qa_grc_advice qa_grc_editor qa_grc_live qa_grc_rates
  qa_install qa_lifetime qa_limits qa_long_arrays qa_low_noise qa_other_systems qa_properties
  qa_released qa_streaming qa_verilog
  PROPERTIES COST 30)

# SPDX-License-Identifier: GPL-3.0-or-later
# Not pybind11_add_module: its link-time optimisation and stripping buy nothing here.
# The files that take longest come first, so that a parallel build keeps its cores busy.
Python_add_library(_native MODULE WITH_SOABI
  unwrapping_kernels.cc float_kernels.cc shift_kernels.cc bindings.cc block.cc kernel.cc)
target_link_libraries(_native PRIVATE gnuradio::gnuradio-runtime pybind11::headers)
target_compile_features(_native PRIVATE cxx_std_17)
set_target_properties(_native PROPERTIES
  CXX_VISIBILITY_PRESET hidden
  INSTALL_RPATH_USE_LINK_PATH ON
  LIBRARY_OUTPUT_DIRECTORY "${STAGED_PACKAGE}")

# pybind11 shares classes only between modules whose ABI macros agree. conda-forge overrides two of
# them for GNU Radio's bindings, so ours take whatever GNU Radio's build file sets.
file(READ "${Gnuradio_DIR}/GrPybind.cmake" their_build_file)
string(REGEX MATCHALL "PYBIND11_[A-Z_]+=\"[^\"]*\"" abi_macros "${their_build_file}")
target_compile_definitions(_native PRIVATE ${abi_macros})

target_compile_options(_native PRIVATE
  -Wall -Wextra $<$<BOOL:${ENABLE_WERROR}>:-Werror>
  # Fused multiply-adds would make the bits depend on the CPU and on the place in the loop.
  -ffp-contract=off
  # Lets floor() and comparisons vectorise. It changes no result.
  -fno-trapping-math
  # Remarks on how vectors and std::pair are passed, which is moot where all is inlined.
  -Wno-psabi
  # Clang would remark on each loop that it leaves scalar.
  $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-pass-failed>)

if(ENABLE_SANITIZERS)
  set(sanitize -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(_native PRIVATE ${sanitize} -O1 -g1)
  target_link_options(_native PRIVATE ${sanitize})
elseif(NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
  # Distributions build with -O2, at which GCC leaves these loops scalar.
  target_compile_options(_native PRIVATE -O3)
endif()

install(TARGETS _native LIBRARY DESTINATION "${INSTALLED_PACKAGE}")

# A conda environment in which the native engine builds and the tests run. See docs/install.md.
name: lyonsdiff
channels:
- conda-forge
- nodefaults
dependencies:
- gnuradio=3.10.12
# GNU Radio's plots use Qt 5, and abort with the Qt 6 builds of Qwt that the solver prefers.
- qwt=6.3.0=*_0
- matplotlib-base
- pysoundfile
- scipy
# For the build, which uses the system's C++ compiler.
- cmake
- libboost-devel
- make
- pip
- pybind11=3.0.1  # The version that `gnuradio-config-info --pybind` prints.
# For the tests.
- hypothesis
- iverilog
- pytest
- sox
- verilator

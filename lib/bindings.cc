// SPDX-License-Identifier: GPL-3.0-or-later
// The private module _native. Python checks users' arguments; this guards memory alone.
#include "block.h"
#include "kernel.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstdint>

namespace py = pybind11;
using namespace gr::lyonsdiff;
using namespace py::literals;

namespace
{

py::buffer_info flat_values(const py::buffer& buffer, value_type type, bool writable)
{
    py::buffer_info info = buffer.request(writable);
    require(info.format == type.format && std::size_t(info.itemsize) == type.size,
            "a buffer has the wrong type");
    require(info.ndim == 1 && (info.size < 2 || info.strides[0] == info.itemsize),
            "a buffer is not flat and contiguous");
    const std::size_t alignment = info.format == "Zf" ? alignof(float) : type.size;
    require(reinterpret_cast<std::uintptr_t>(info.ptr) % alignment == 0, "a buffer is misaligned");
    return info;
}

void run(const kernel& k, const py::buffer& input, const py::buffer& output, std::size_t stride,
         double scale, std::size_t isa)
{
    const py::buffer_info x = flat_values(input, k.input, false);
    const py::buffer_info y = flat_values(output, k.output, true);
    const std::size_t order = 2 * k.delay, have = x.size, count = y.size;
    require(stride <= have / order && have - order * stride == count,
            "the input must be longer than the output by 2 * delay * stride");
    const auto in = reinterpret_cast<std::uintptr_t>(x.ptr);
    const auto out = reinterpret_cast<std::uintptr_t>(y.ptr);
    require(in + have * k.input.size <= out || out + count * k.output.size <= in,
            "the buffers overlap");
    require(isa < instruction_sets().size(), "this CPU lacks that instruction set");

    const char* newest = static_cast<const char*>(x.ptr) + order * stride * k.input.size;
    py::gil_scoped_release unlocked;
    k.run(newest, stride, order, y.ptr, count, scale, isa);
}

} // namespace

PYBIND11_MODULE(_native, m)
{
    py::module_::import("gnuradio.gr"); // Registers the base classes.

    m.def("instruction_sets", &instruction_sets);
    py::class_<kernel, kernel_ptr>(m, "Kernel")
        .def("run", &run, "x"_a, "y"_a, "stride"_a, "scale"_a, "isa"_a = 0);
    m.def("folded", &folded);
    m.def("discriminator", &discriminator);
    m.def("quantized", &quantized);
    m.def("integer", &integer);

    using block = kernel_block;
    py::class_<block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<block>>(m, "Block")
        .def(py::init<std::string, kernel_ptr, int, bool, bool, std::optional<block::range>, std::string>(),
             "name"_a, "kernel"_a, "width"_a, "hold"_a, "aligned"_a, "dt_range"_a, "rate_tag"_a)
        .def_property(
            "_factor", [](const block& b) { return b.factor.load(); },
            [](block& b, double value) { b.factor = value; })
        .def_property(
            "_dt", [](const block& b) { return b.dt.load(); },
            [](block& b, double value) { b.dt = value; });
}

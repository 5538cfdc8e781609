// SPDX-License-Identifier: GPL-3.0-or-later
// The private module _native. Python checks users' arguments. Checks here keep memory safe.
#include "block.h"
#include "copy_every.h"
#include "kernel.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstdint>
#include <cstring>
#include <tuple>

namespace py = pybind11;
using namespace gr::lyonsdiff;
using namespace py::literals;

namespace pybind11::detail
{

// Makes a struct from the named tuple that Python has for it, whose fields are in the same order.
template <class Struct, class... Fields>
struct from_tuple {
    PYBIND11_TYPE_CASTER(Struct, const_name("tuple"));

    bool load(handle source, bool)
    {
        const auto make = [](Fields&&... fields) { return Struct{std::move(fields)...}; };
        value = std::apply(make, source.cast<std::tuple<Fields...>>());
        return true;
    }
};

template <>
struct type_caster<weighted_pair> : from_tuple<weighted_pair, int, int, double> {};
template <>
struct type_caster<weighted_sum> : from_tuple<weighted_sum, weighted_pairs, bool, int> {};
template <>
struct type_caster<shift_term> : from_tuple<shift_term, int, int, int, bool> {};
template <>
struct type_caster<range> : from_tuple<range, double, double> {};
template <>
struct type_caster<rate_check> : from_tuple<rate_check, double, double, std::string, double> {};
template <>
struct type_caster<plan> : from_tuple<plan, kernel_ptr, double, range, rate_check> {};

} // namespace pybind11::detail

namespace
{

// A borrowed array of one type. py::buffer_info allocates, which shows on short arrays.
class flat_values
{
    struct view : Py_buffer {
        view(py::handle array, int flags)
        {
            if (PyObject_GetBuffer(array.ptr(), this, flags | PyBUF_C_CONTIGUOUS | PyBUF_FORMAT))
                throw py::error_already_set();
        }
        view(const view&) = delete;
        ~view() { PyBuffer_Release(this); }
    } const d_view;

public:
    flat_values(py::handle array, value_type type, int flags)
        : d_view(array, flags), begin(static_cast<char*>(d_view.buf)), end(begin + d_view.len),
          count(d_view.len / type.size)
    {
        require(d_view.format && std::strcmp(d_view.format, type.format) == 0,
                "a buffer has the wrong type");
        require(reinterpret_cast<std::uintptr_t>(begin) % type.alignment == 0,
                "a buffer is misaligned");
    }

    bool is_apart_from(const flat_values& b) const { return end <= b.begin || b.end <= begin; }

    char *const begin, *const end;
    const std::size_t count;
};

void run(const kernel& k, py::handle input, py::handle output, std::size_t stride,
         std::size_t decimation, double scale, std::size_t isa)
{
    const flat_values x(input, k.input, PyBUF_SIMPLE), y(output, k.output, PyBUF_WRITABLE);
    const std::size_t order = 2 * k.delay;
    require(stride > 0 && stride <= x.count / order, "the input is shorter than the filter");
    require(decimation > 0 && decimation <= max_decimation, "the decimation is out of range");
    std::size_t outputs = x.count - order * stride;
    if (decimation > 1)
        outputs = (outputs / stride + decimation - 1) / decimation * stride;
    require(y.count == outputs, "the output's length does not match the input's");
    require(x.is_apart_from(y), "the buffers overlap");
    require(isa < instruction_sets().size(), "this CPU lacks that instruction set");

    py::gil_scoped_release unlocked;
    const std::unique_ptr<char[]> scratch(new char[k.scratch_bytes(stride)]);
    const char* newest = x.begin + order * stride * k.input.size;
    k.run({newest, stride, decimation, y.begin, y.count, scale, scratch.get()}, isa);
}

// Filters as many rows at a time as `batch_buffer` holds, and keeps every nth item.
void run_rows(const kernel& k, py::handle input, py::handle output, py::handle batch_buffer,
              std::size_t length, std::size_t stride, std::size_t nth, double scale)
{
    const flat_values x(input, k.input, PyBUF_SIMPLE), y(output, k.output, PyBUF_WRITABLE),
        all(batch_buffer, k.output, PyBUF_WRITABLE);
    require(length > 2u * k.delay && stride > 0 && nth > 0 && nth <= max_decimation &&
                all.count / length >= stride,
            "a size is out of range");
    const std::size_t row = length * stride, rows = x.count / row, kept = (length - 1) / nth + 1;
    require(y.count == rows * kept * stride, "the output's length does not match the input's");
    require(x.is_apart_from(y) && x.is_apart_from(all) && y.is_apart_from(all),
            "the buffers overlap");

    py::gil_scoped_release unlocked;
    const std::unique_ptr<char[]> scratch(new char[k.scratch_bytes(stride)]);
    const std::size_t size = stride * k.output.size, order = 2 * k.delay * stride;
    for (std::size_t done = 0; done < rows;) {
        const std::size_t batch = std::min(all.count / row, rows - done);
        k.run({x.begin + (done * row + order) * k.input.size, stride, 1, all.begin + k.delay * size,
               batch * row - order, scale, scratch.get()});
        for (std::size_t r = 0; r < batch; ++r, ++done)
            copy_every(nth, all.begin + r * length * size, y.begin + done * kept * size, kept,
                       size);
    }
}

} // namespace

PYBIND11_MODULE(_native, m)
{
    py::module_::import("gnuradio.gr"); // Registers the base classes.

    m.def("instruction_sets", &instruction_sets);
    py::class_<kernel, kernel_ptr>(m, "Kernel")
        .def("run", &run, "x"_a, "y"_a, "stride"_a, "decimation"_a, "scale"_a, "isa"_a = 0)
        .def("run_rows", &run_rows);
    m.def("folded", &folded);
    m.def("unwrapping", &unwrapping);
    m.def("phase", &phase);
    m.def("discriminator", &discriminator);
    m.def("quantized", &quantized);
    m.def("integer", &integer);

    using block = kernel_block;
    py::class_<block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<block>>(m,
                                                                                          "Block")
        .def(py::init<std::string, plan, int, int, bool, bool, bool, std::string, double, bool>(),
             "name"_a, "plan"_a, "width"_a, "decimation"_a, "hold"_a, "aligned"_a, "dt_port"_a,
             "rate_tag"_a, "rate_scale"_a, "has_warned"_a)
        .def("set_plan", &block::set_plan)
        .def_property(
            "dt", [](const block& b) { return b.dt.load(); },
            [](block& b, double value) { b.dt = value; });
}

// The extension `scrim._core`. It is private and plain: the package checks arguments, and wraps it.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>
#include <scrim/scrim.h>

/// File names and the text of scenes need not be UTF-8, so strings go as `os.fsdecode` has them.
template <>
struct nanobind::detail::type_caster<std::string> {
    NB_TYPE_CASTER(std::string, const_name("str"))

    bool from_python(handle source, uint32_t /*flags*/, cleanup_list* /*cleanup*/) noexcept {
        const object encoded =
            steal(PyUnicode_AsEncodedString(source.ptr(), "utf-8", "surrogateescape"));
        if (encoded.is_valid())
            value.assign(PyBytes_AsString(encoded.ptr()), PyBytes_Size(encoded.ptr()));
        else
            PyErr_Clear();
        return encoded.is_valid();
    }

    static handle from_cpp(const std::string& text, rv_policy /*policy*/,
                           cleanup_list* /*cleanup*/) noexcept {
        return PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "surrogateescape");
    }
};

namespace scrim::python {

namespace nb = nanobind;

template <class T>
using InputArray = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;

/// Moves an object to where it lives as long as the arrays that show it.
template <class T>
std::pair<T*, nb::capsule> handed_over(T object) {
    auto* kept = new T(std::move(object));
    return {kept, nb::capsule(kept, [](void* held) noexcept { delete static_cast<T*>(held); })};
}

void bind_diagnostics(nb::module_& module);
void bind_scene(nb::module_& module);
void bind_images(nb::module_& module);
void bind_session(nb::module_& module);

}  // namespace scrim::python

#include "apps/python/bindings/bindings.h"

namespace scrim::python {
namespace {

void set_error(const std::vector<Diagnostic>& diagnostics) {
    const nb::object error =
        nb::module_::import_("scrim._errors").attr("error_from")(nb::cast(diagnostics));
    PyErr_SetObject(error.type().ptr(), error.ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
    try {
        std::rethrow_exception(thrown);
    } catch (const InputError& error) {
        set_error(error.diagnostics());
    } catch (const std::bad_alloc&) {
        set_error({{.text = "out of memory"}});
    } catch (const std::exception& error) {
        set_error({{.text = error.what()}});
    }
}

}  // namespace

void bind_diagnostics(nb::module_& module) {
    nb::enum_<Severity>(module, "Severity")
        .value("note", Severity::note)
        .value("warning", Severity::warning)
        .value("error", Severity::error);
    nb::enum_<Code>(module, "Code")
        .value("other", Code::other)
        .value("bad_file", Code::bad_file)
        .value("unknown_type", Code::unknown_type)
        .value("unknown_parameter", Code::unknown_parameter)
        .value("bad_value", Code::bad_value)
        .value("bad_reference", Code::bad_reference)
        .value("no_effect", Code::no_effect)
        .value("invalid_sample", Code::invalid_sample)
        .value("assumed", Code::assumed);
    nb::class_<Location>(module, "Location")
        .def(nb::init<std::string, int, int, std::string>())
        .def("prefix", &Location::prefix)
        .def_ro("file", &Location::file)
        .def_ro("line", &Location::line)
        .def_ro("column", &Location::column)
        .def_ro("part", &Location::part);
    nb::class_<Diagnostic>(module, "Diagnostic")
        .def_ro("severity", &Diagnostic::severity)
        .def_ro("code", &Diagnostic::code)
        .def_ro("where", &Diagnostic::where)
        .def_ro("node", &Diagnostic::node)
        .def_ro("parameter", &Diagnostic::parameter)
        .def_ro("text", &Diagnostic::text);
    nb::register_exception_translator(translate);
}

}  // namespace scrim::python

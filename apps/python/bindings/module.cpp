#include "apps/python/bindings/bindings.h"
#include "apps/python/bindings/shutdown.h"

// NOLINTNEXTLINE(performance-unnecessary-value-param)
NB_MODULE(_core, module) {
    using namespace scrim::python;
    nb::set_leak_warnings(false);  // Daemon threads keep what they hold.
    nb::module_::import_("atexit").attr("register")(nb::cpp_function(shut_down));
    bind_diagnostics(module);
    bind_scene(module);
    bind_images(module);
    bind_session(module);
}

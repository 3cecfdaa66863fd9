#include "apps/python/bindings/background_session.h"
#include "apps/python/bindings/bindings.h"
#include "apps/python/bindings/shutdown.h"

namespace scrim::python {
namespace {

void bind_settings(nb::module_& module) {
    using Settings = RenderSettings;
    nb::class_<Resolution>(module, "Resolution").def(nb::init<int, int>());
    nb::class_<Shard>(module, "Shard").def(nb::init<int, int>());
    nb::class_<PathAov>(module, "PathAov").def(nb::init<std::string, std::string>());
    nb::class_<Settings>(module, "Settings")
        .def(nb::init<>())
        .def_rw("spp", &Settings::spp)
        .def_rw("resolution", &Settings::resolution)
        .def_rw("max_resolution", &Settings::max_resolution)
        .def_rw("crop", &Settings::crop)
        .def_rw("max_depth", &Settings::max_depth)
        .def_rw("noise", &Settings::noise)
        .def_rw("clamp", &Settings::clamp)
        .def_rw("seed", &Settings::seed)
        .def_rw("no_learning", &Settings::no_learning)
        .def_rw("integrator", &Settings::integrator)
        .def_rw("sensor", &Settings::sensor)
        .def_rw("frame", &Settings::frame)
        .def_rw("aovs", &Settings::aovs)
        .def_rw("extra_aovs", &Settings::extra_aovs)
        .def_rw("paths", &Settings::paths)
        .def_rw("beauty_only", &Settings::beauty_only)
        .def_rw("denoise", &Settings::denoise)
        .def_rw("float_output", &Settings::float_output)
        .def_rw("time_limit", &Settings::time_limit)
        .def_rw("shard", &Settings::shard)
        .def_rw("strict", &Settings::strict)
        .def_rw("overscan", &Settings::overscan)
        .def_rw("deep", &Settings::deep)
        .def_rw("camera", &Settings::camera);
}

void bind_reports(nb::module_& module) {
    nb::class_<SceneInfo>(module, "SceneInfo")
        .def_ro("shapes", &SceneInfo::shapes)
        .def_ro("triangles", &SceneInfo::triangles)
        .def_ro("instances", &SceneInfo::instances)
        .def_ro("materials", &SceneInfo::materials)
        .def_ro("lights", &SceneInfo::lights)
        .def_ro("frame", &SceneInfo::frame)
        .def_ro("crop", &SceneInfo::crop)
        .def_ro("spp", &SceneInfo::spp)
        .def_ro("max_depth", &SceneInfo::max_depth)
        .def_ro("output", &SceneInfo::output)
        .def_ro("input_files", &SceneInfo::input_files);
    nb::class_<RenderStats>(module, "RenderStats")
        .def_ro("spp_reached", &RenderStats::spp_reached)
        .def_ro("samples", &RenderStats::samples)
        .def_ro("rays", &RenderStats::rays)
        .def_ro("invalid_samples", &RenderStats::invalid_samples)
        .def_ro("warnings", &RenderStats::warnings);
}

/// A member that takes nothing, called without the GIL.
template <auto member>
auto call_idle(BackgroundSession& session) {
    return without_gil([&] { return (session.idle().*member)(); });
}

/// Returns the scene with what its assets have added.
SceneDescription commit(BackgroundSession& background, SceneDescription scene,
                        const RenderSettings& settings) {
    return without_gil([&] {
        Session& session = background.idle();
        session.scene() = std::move(scene);
        session.settings() = settings;
        session.commit();
        return session.scene();
    });
}

void bind_rendering(nb::module_& module) {
    using Self = BackgroundSession;
    using Path = const std::string&;
    nb::class_<Self>(module, "Session")
        .def(nb::init<Context>())
        .def("commit", commit)
        .def(
            "start",
            [](Self& self, std::optional<double> seconds) {
                run_without_gil([&] { self.start({seconds}); });
            },
            nb::arg().none())
        .def("wait",
             [](Self& self, double seconds) {
                 const auto status = without_gil([&] { return self.wait(seconds); });
                 return status ? std::optional(*status == RenderStatus::finished) : std::nullopt;
             })
        .def("stop", [](Self& self) { run_without_gil([&] { self.stop(); }); })
        .def("fraction_done", &Self::fraction_done)
        .def("diagnostics", call_idle<&Session::diagnostics>)
        .def("image", call_idle<&Session::image>)
        .def("noisy_image", call_idle<&Session::noisy_image>)
        .def("info", call_idle<&Session::info>)
        .def("stats", call_idle<&Session::stats>)
        .def("check_memory",
             [](Self& self) { return check_memory(call_idle<&Session::footprint>(self), {}); })
        .def("trim", [](Self& self) { run_without_gil([&] { self.idle().trim(); }); })
        .def("resume",
             [](Self& self, Path path) { run_without_gil([&] { self.idle().resume(path); }); })
        .def("save_checkpoint",
             [](Self& self, Path path) {
                 run_without_gil([&] { self.idle().save_checkpoint(path); });
             })
        .def("write_deep_image", [](Self& self, Path path) {
            run_without_gil([&] { write_deep_image(path, self.idle().deep_image()); });
        });
}

}  // namespace

void bind_session(nb::module_& module) {
    nb::class_<Context>(module, "Context")
        .def(
            "__init__",
            [](Context* self, std::optional<int> threads, std::optional<int> megabytes,
               std::optional<std::string> color_config) {
                new (self) Context({threads, megabytes, std::move(color_config)});
            },
            nb::arg().none(), nb::arg().none(), nb::arg().none())
        .def("threads", &Context::threads);
    bind_settings(module);
    bind_reports(module);
    bind_rendering(module);
}

}  // namespace scrim::python

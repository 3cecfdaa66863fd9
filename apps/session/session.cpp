#include "scrim/session.h"

#include "apps/session/committed_scene.h"
#include "integrator/replay/replay.h"
#include "scene/formats/assets.h"

namespace scrim {

class Session::State {
public:
    State(Context given_context, SceneDescription given_scene, RenderSettings given_settings)
        : context(std::move(given_context)),
          scene(std::move(given_scene)),
          settings(std::move(given_settings)) {}

    void commit() {
        import_assets(scene, settings.frame ? settings.frame : scene.source().options.frame);
        Diagnostics found;
        std::optional<PreparedShot> shot = prepare_shot(compiler, scene, settings, found);
        if (!shot) throw InputError(found.entries());
        committed_ = std::make_unique<CommittedScene>(context, scene, settings, std::move(*shot));
        diagnostics = found.entries();
    }

    /// With any edits committed.
    CommittedScene& latest() {
        if (!committed_ || !committed_->is_of(scene, settings)) commit();
        return *committed_;
    }

    CommittedScene& committed() const {
        if (!committed_)
            throw InputError({}, "the session has no scene yet; call commit or render first");
        return *committed_;
    }

    Context context;
    SceneDescription scene;
    RenderSettings settings;
    SceneCompiler compiler{context};
    std::vector<Diagnostic> diagnostics;
    std::atomic<bool> is_cancelled = false;

private:
    std::unique_ptr<CommittedScene> committed_;
};

Session::Session(Context context, SceneDescription scene, RenderSettings settings)
    : state_(std::make_unique<State>(std::move(context), std::move(scene), std::move(settings))) {}
Session::Session(Session&& other) noexcept = default;
Session& Session::operator=(Session&& other) noexcept = default;
Session::~Session() = default;

SceneDescription& Session::scene() { return state_->scene; }
RenderSettings& Session::settings() { return state_->settings; }

std::vector<Diagnostic> Session::commit() {
    state_->context.execute([&] { state_->commit(); });
    return state_->diagnostics;
}

const std::vector<Diagnostic>& Session::diagnostics() const { return state_->diagnostics; }

void Session::trim() { state_->compiler = SceneCompiler(state_->context); }

RenderStatus Session::render(const Budget& budget, const Observer& observer) {
    // However it ends, the next render starts afresh.
    const std::unique_ptr<State, void (*)(State*)> ending(
        state_.get(), [](State* state) { state->is_cancelled = false; });
    return state_->context.evaluate(
        [&] { return state_->latest().render(budget, observer, state_->is_cancelled); });
}

void Session::cancel() { state_->is_cancelled = true; }

Image Session::image() const {
    return state_->context.evaluate([&] { return state_->committed().image(true); });
}

Image Session::noisy_image() const {
    return state_->context.evaluate([&] { return state_->committed().image(false); });
}

Image Session::beauty() const {
    return state_->context.evaluate([&] { return state_->committed().beauty(); });
}

DeepImage Session::deep_image() const {
    return state_->context.evaluate([&] { return state_->committed().deep_image(); });
}

SceneInfo Session::info() const {
    const PreparedShot& shot = state_->committed().shot();
    const Scene& scene = shot.scene;
    SceneInfo info{.shapes = scene.geometry().sizes.size(),
                   .triangles = scene.geometry().triangle_count,
                   .instances = size_t(scene.geometry().instances.size()),
                   .materials = scene.materials().size(),
                   .lights = size_t(scene.lights().size()),
                   .frame = shot.sensor.film.frame,
                   .crop = shot.sensor.film.crop,
                   .spp = shot.sensor.sampler.samples_per_pixel,
                   .max_depth = shot.settings.max_depth,
                   .has_aovs = shot.has_aovs,
                   .output = shot.sensor.film.output};
    for (const FileStamp& file : shot.input_files) info.input_files.push_back(file.path);
    for (int light = 0; light < scene.lights().size(); ++light)
        info.lights_by_role[name_of(scene.lights().all()[light]->role())].push_back(
            scene.names().lights[light]);
    return info;
}

Footprint Session::footprint() const { return state_->committed().footprint(); }

RenderStats Session::stats() const {
    return state_->context.evaluate([&] { return state_->committed().stats(); });
}

std::string Session::fingerprint() const { return state_->committed().fingerprint(); }

void Session::save_checkpoint(const std::string& path) const {
    state_->context.execute([&] { state_->committed().save_checkpoint(path); });
}

bool Session::resume(const std::string& path) {
    return state_->context.evaluate([&] { return state_->latest().resume(path); });
}

PathLog Session::replay(int x, int y, std::optional<int> sample) {
    return state_->context.evaluate(
        [&] { return scrim::replay(state_->latest().shot(), x, y, sample); });
}

}  // namespace scrim

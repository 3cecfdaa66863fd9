#include "apps/session/prepare_shot.h"

#include "apps/comp/color_layers.h"
#include "apps/output/oidn.h"
#include "apps/session/settings_table.h"
#include "core/io/text.h"
#include "integrator/aov/aov_layout.h"
#include "scrim/denoise.h"

namespace scrim {
namespace {

void check_frame(const SceneSource& source, std::optional<int> frame) {
    const auto& definitions = source.options.definitions;
    const bool is_defined =
        std::ranges::any_of(definitions, [](const auto& given) { return given.first == "frame"; });
    if (frame && frame != source.options.frame && source.used_variables.contains("frame") &&
        !is_defined)
        throw InputError({source.path},
                         "it uses $frame, so load it again for frame " + std::to_string(*frame));
}

void check_size(const Window& crop, const Location& scene) {
    if (crop.pixel_count() > max_film_pixels)
        throw InputError(scene, crop.size_text() + " is more than the " +
                                    std::to_string(max_film_pixels) +
                                    " pixels that one render can have; use --crop");
}

void check_layers(Shot& shot, const Location& scene, Diagnostics& diagnostics) {
    const AovLayout layout(shot, diagnostics);
    FilmSettings::Channels& channels = shot.sensor.film.channels;
    if (layout.aovs.empty() || channels == FilmSettings::Channels::rgb) return;
    diagnostics.warn(scene,
                     "layers are in RGB, so the beauty is too, whatever the film's pixel format");
    channels = FilmSettings::Channels::rgb;
}

void add_denoising_guides(PreparedShot& shot) {
    if (shot.scene.is_prelit())
        throw InputError({"--denoise"},
                         "it would take the grain out of a prelit render's plate; use --noise");
    if (shot.sensor.film.channels != FilmSettings::Channels::rgb)
        throw InputError({"--denoise"}, "it needs a film whose pixel format is rgb or rgba");
    Oidn::load();
    Diagnostics already_reported;
    const AovLayout wanted(shot, already_reported);
    for (const std::string guide : {"albedo", "N"}) {
        shot.settings.layers.names.push_back(guide);
        if (std::ranges::count(wanted.aovs, guide, &AovLayout::Aov::name) == 0)
            shot.guides.push_back(guide);
    }
}

}  // namespace

std::optional<PreparedShot> prepare_shot(SceneCompiler& compiler, const SceneDescription& scene,
                                         const RenderSettings& settings, Diagnostics& diagnostics,
                                         std::map<std::string, BuiltObject> materials) try {
    const SceneSource& source = scene.source();
    check_settings(settings);
    check_frame(source, settings.frame);
    std::optional<Shot> compiled = compiler.compile(
        scene,
        {settings.integrator, settings.sensor.value_or(0),
         settings.frame ? settings.frame : source.options.frame, std::move(materials),
         [&](const Window& frame) { return resized_frame(settings, frame); },
         lists_motion(join(settings.aovs)) || lists_motion(join(settings.extra_aovs)),
         settings.camera},
        diagnostics);
    if (!compiled) return std::nullopt;

    PreparedShot shot{std::move(*compiled)};
    apply_settings(settings, shot, diagnostics);
    check_size(shot.sensor.film.crop, {source.path});
    check_layers(shot, {source.path}, diagnostics);
    if (lists_motion(join(shot.settings.layers.names)) && source.used_variables.contains("frame"))
        diagnostics.note({source.path},
                         "motion vectors follow keyframes and mesh sequences, and not $frame");
    check_plates(shot.plates, shot.scene, shot.sensor.film.frame, diagnostics);
    if (settings.strict && diagnostics.count(Severity::warning) > 0)
        throw InputError({source.path}, "refused, because --strict allows no warnings");
    if (settings.beauty_only) shot.settings.layers = {.is_deep = settings.deep};
    shot.has_aovs = !shot.settings.layers.empty();
    if (settings.denoise) add_denoising_guides(shot);
    return shot;
} catch (const InputError& error) {
    diagnostics.add(error);
    return std::nullopt;
}

Image denoised(const Context& context, const Image& image, const PreparedShot& shot) {
    const Image clean = denoise(context, image);
    std::vector<std::string> kept = clean.channels;
    std::erase_if(kept, [&](const std::string& channel) {
        return std::ranges::count(shot.guides, layer_of(channel)) > 0;
    });
    return with_channels(clean, kept);
}

}  // namespace scrim

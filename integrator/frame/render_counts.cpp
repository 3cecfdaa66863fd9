#include "integrator/frame/render_counts.h"

#include <span>

#include "core/io/text.h"
#include "scene/scene.h"

namespace scrim {
namespace {

/// One broken light can spoil every material.
constexpr size_t most_sources_named = 8;

const char* words_for(Stage stage) {
    switch (stage) {
        case Stage::emission:
            return "emission";
        case Stage::light_sampling:
            return "light sampling";
        case Stage::next_event_estimation:
            return "next-event estimation";
        case Stage::bsdf_sampling:
            return "BSDF sampling";
        case Stage::volume:
            return "a medium or a subsurface walk";
        case Stage::shadow_ray:
            return "a shadow ray";
        case Stage::plate_lookup:
            return "a plate look-up";
        case Stage::real_time_shading:
            return "real-time shading";
        case Stage::data_aov:
            return "a data layer";
    }
    return "";
}

std::string text_about(const InvalidSource& source) {
    const InvalidSamples::Example& first = source.first;
    std::string text = first.sample == InvalidSamples::Example::pixel_centre
                           ? "the centre"
                           : "sample " + std::to_string(first.sample);
    text += " of pixel " + std::to_string(first.x) + "," + std::to_string(first.y) +
            " is not finite in " + words_for(source.stage);
    if (!source.material.empty())
        text += ", at the material " + in_quotes(source.material) + " of the shape " +
                in_quotes(source.shape);
    if (!source.light.empty()) text += ", at the light " + in_quotes(source.light);
    if (source.count > 1) text += " (and " + std::to_string(source.count - 1) + " more like it)";
    return text;
}

}  // namespace

std::vector<InvalidSource> sources_of(const InvalidSamples& invalid, const Scene& scene) {
    std::vector<InvalidSource> sources;
    for (const auto& [key, group] : invalid.groups()) {
        InvalidSource source{.stage = key.stage, .first = group.first, .count = group.count};
        if (key.material >= 0) {
            source.material = scene.names().materials[key.material];
            source.shape = scene.names().shapes[group.first.shape];
        }
        if (key.light >= 0) source.light = scene.names().lights[key.light];
        sources.push_back(std::move(source));
    }
    std::ranges::stable_sort(sources, std::greater(), &InvalidSource::count);
    return sources;
}

std::vector<Diagnostic> diagnose(const RenderCounts& counts, const std::string& scene) {
    const Location where{scene};
    std::vector<Diagnostic> found;
    const auto warn = [&](Code code, const std::string& text, const std::string& node = "") {
        found.push_back({Severity::warning, code, where, node, "", text});
    };
    if (counts.invalid_samples > 0)
        warn(Code::invalid_sample,
             std::to_string(counts.invalid_samples) +
                 " samples were not finite and were dropped; does a texture hold a NaN?");
    const std::span sources(counts.invalid_sources);
    for (const InvalidSource& source : sources.first(std::min(sources.size(), most_sources_named)))
        warn(Code::invalid_sample, text_about(source),
             source.material.empty() ? source.light : source.material);
    if (counts.is_still_noisy)
        warn(Code::other, "the samples ran out before every region reached --noise");
    return found;
}

std::string warnings_about(const RenderCounts& counts, const std::string& scene) {
    std::string lines;
    for (const Diagnostic& diagnostic : diagnose(counts, scene))
        lines += diagnostic.message() + "\n";
    return lines;
}

}  // namespace scrim

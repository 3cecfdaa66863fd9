#include "apps/lookdev/studio.h"

#include <iostream>

#include "apps/comp/color_layers.h"
#include "apps/output/denoiser.h"
#include "apps/session/open_scene.h"
#include "core/image/color_management.h"
#include "core/io/installed.h"
#include "core/io/text.h"
#include "integrator/aov/develop.h"
#include "integrator/frame/render.h"

namespace scrim {
namespace {

/// In a furnace, the mean over the subject is the share of light that it returns.
std::string albedo_note(const Image& image) {
    const size_t depth = image.find_channel("Z").value();
    const auto is_well_inside = [&](size_t pixel) {
        constexpr size_t filter_radius = 2;
        const size_t rows = filter_radius * image.window.width;
        return std::ranges::all_of(std::array{pixel - rows, pixel - filter_radius, pixel,
                                              pixel + filter_radius, pixel + rows},
                                   [&](size_t near) {
                                       return near < image.window.pixel_count() &&
                                              image.pixel(near)[depth] > 0;
                                   });
    };
    Color<double> sum(0);
    double count = 0;
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        if (!is_well_inside(pixel)) continue;
        sum += Color<double>(color_at(image, pixel));
        ++count;
    }
    if (count == 0) return "";
    return "albedo " + join({format_rounded(sum.r / count), format_rounded(sum.g / count),
                             format_rounded(sum.b / count)});
}

}  // namespace

Studio::Studio(const SceneOptions& options, const std::string& mesh, bool denoises)
    : options_(options), subject_(subject_definitions(mesh)), denoises_(denoises) {
    options_.path = installed_file("share/scrim/lookdev/rig.xml");
}

std::vector<std::string> Studio::check(const Variations& variations,
                                       const std::vector<Look>& looks) {
    check_names(variations);
    std::vector<std::string> input_files = variations.materials;
    std::set<std::pair<std::string, MaterialFile::Settings>> materials;
    std::set<std::pair<Definitions, std::string>> rigs;
    for (const Look& look : looks) {
        const bool is_new_rig = rigs.insert({look.lighting.definitions, look.integrator}).second;
        if (!materials.insert({look.material, look.settings}).second && !is_new_rig) continue;
        const Element material = material_for(look, &input_files);
        if (!is_new_rig) continue;
        const std::vector<std::string> rig_files = shot_for(look, material).input_files;
        input_files.insert(input_files.end(), rig_files.begin(), rig_files.end());
    }
    return input_files;
}

void Studio::check_names(const Variations& variations) {
    Diagnostics diagnostics;
    const LoadOptions load = load_options(options_);
    MaterialFile::Settings firsts;
    for (const Wedge& wedge : variations.wedges)
        firsts.emplace_back(wedge.parameter, wedge.values.front());

    std::set<std::string> used;
    std::vector<std::string> known;
    std::map<std::string, std::vector<std::string>> lacking;
    for (const std::string& path : variations.materials) {
        const MaterialFile file(path, load, firsts, diagnostics);
        used.insert(file.used_variables().begin(), file.used_variables().end());
        std::ranges::copy(file.parameters(), std::back_inserter(known));
        for (const Wedge& wedge : variations.wedges) {
            if (!file.has(wedge.parameter)) lacking[wedge.parameter].push_back(path);
        }
    }
    warn_about_unused(load.definitions, used, {"-D"}, diagnostics);
    report(diagnostics);
    for (const auto& [parameter, paths] : lacking) {
        if (paths.size() == variations.materials.size())
            throw InputError({"--wedge"}, "no material has a number " + in_quotes(parameter) +
                                              suggestion(parameter, known));
        for (const std::string& path : paths)
            diagnostics.warn(
                {path}, "it has no " + in_quotes(parameter) + ", so the wedge leaves it as it is");
    }
    report(diagnostics);
}

Element Studio::material_for(const Look& look, std::vector<std::string>* input_files) {
    Diagnostics diagnostics;
    MaterialFile file(look.material, load_options(options_), look.settings, diagnostics);
    Element material = file.build(diagnostics);
    report(diagnostics);
    if (input_files != nullptr)
        std::ranges::copy(file.input_files(), std::back_inserter(*input_files));
    return material;
}

Shot Studio::shot_for(const Look& look, Element material) {
    SceneOptions options = options_;
    if (look.lighting.is_furnace()) options.added_layers = {"Z"};
    Diagnostics diagnostics;
    std::optional<Shot> shot =
        open_scene(options,
                   {.definitions = rig_definitions(subject_, look.lighting, look.turn),
                    .integrator = look.integrator,
                    .material = std::move(material)},
                   diagnostics);
    report(diagnostics);
    return std::move(shot.value());
}

Sheet::Cell Studio::render(const Look& look, const std::function<void(double)>& on_progress) {
    Shot shot = shot_for(look, material_for(look));
    const auto denoiser = denoises_ ? std::make_unique<Denoiser>(shot) : nullptr;
    const auto [film, counts] = scrim::render(shot, {.on_progress = on_progress});
    std::cerr << warnings_about(counts, look.material);
    Image image = develop_all(film, shot);
    label_as_working_space(image);
    const std::string note = look.lighting.is_furnace() ? albedo_note(image) : "";
    return {beauty_of(denoiser ? denoiser->denoised(image) : image, false), note};
}

void Studio::report(const Diagnostics& diagnostics) {
    using enum Severity;
    std::vector<std::string> errors;
    for (const Diagnostic& entry : diagnostics.entries()) {
        const std::string message = entry.message();
        if (entry.severity == error) errors.push_back(message);
        if (entry.severity == warning && printed_.insert(message).second)
            std::cerr << message << '\n';
    }
    if (!errors.empty()) throw InputError({}, join(errors, "\n"));
    if (options_.is_strict && !printed_.empty())
        throw InputError({"--strict"}, "it allows no warnings");
}

}  // namespace scrim

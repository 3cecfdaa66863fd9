#include "apps/lookdev/studio.h"

#include "apps/comp/color_layers.h"
#include "core/io/installed.h"
#include "core/io/text.h"
#include "integrator/aov/develop.h"
#include "integrator/frame/render.h"
#include "scene/formats/assets.h"
#include "scene/formats/load_scene.h"
#include "scene/formats/mitsuba/reader.h"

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

/// MaterialX's lamps have thousands of nits, and would leave nothing but white.
int stops_down_for(const Look& look, const BuiltObject& built) {
    if (!MaterialName(look.material).is_materialx()) return 0;
    const float luminance =
        max_channel(static_cast<const Material&>(*built.object).traits().mean_emission);
    if (!(luminance > 16)) return 0;
    return int(std::ceil(std::log2(std::min(luminance, 1e30F))));
}

}  // namespace

Studio::Studio(const Context& context, SceneOptions options, const std::string& mesh,
               Listener on_warning)
    : context_(context),
      options_(std::move(options)),
      subject_(subject_definitions(mesh)),
      on_warning_(std::move(on_warning)) {}

std::vector<std::string> Studio::check(const Variations& variations,
                                       const std::vector<Look>& looks) {
    set_stage(variations.materials);
    check_names(variations);
    input_files_ = variations.materials;
    std::set<std::pair<std::string, MaterialFile::Settings>> materials;
    std::set<std::pair<Definitions, std::string>> rigs;
    for (const Look& look : looks) {
        const bool is_new_rig = rigs.insert({look.lighting.definitions, look.integrator}).second;
        if (!materials.insert({look.material, look.settings}).second && !is_new_rig) continue;
        const BuiltObject material = material_for(look);
        if (is_new_rig || !material.object) shot_for(look, material);
    }
    return input_files_;
}

void Studio::set_stage(const std::vector<std::string>& names) {
    std::set<std::string> paths;
    for (const std::string& text : names) {
        if (const MaterialName name(text); name.is_asset()) paths.insert(name.path);
    }
    if (paths.empty()) return;
    if (subject_.contains("mesh_file"))
        throw InputError({"--mesh"}, "an asset brings its own meshes");
    const auto [width, height] = options_.render.resolution.value_or(Resolution{4, 3});
    stage_.emplace(paths, options_.assignments, float(width) / float(height));
}

void Studio::check_names(const Variations& variations) {
    Diagnostics diagnostics;
    MaterialFile::Settings firsts;
    for (const Wedge& wedge : variations.wedges)
        firsts.emplace_back(wedge.parameter, wedge.values.front());

    std::set<std::string> used;
    std::vector<std::string> known;
    std::map<std::string, std::vector<std::string>> lacking;
    for (const std::string& path : variations.materials) {
        const MaterialFile file(path, options_, firsts, diagnostics);
        used.insert(file.used_variables().begin(), file.used_variables().end());
        std::ranges::copy(file.parameters(), std::back_inserter(known));
        for (const Wedge& wedge : variations.wedges) {
            if (!file.has(wedge.parameter)) lacking[wedge.parameter].push_back(path);
        }
    }
    warn_about_unused(options_.load, used, {"-D"}, diagnostics);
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

BuiltObject Studio::material_for(const Look& look) {
    if (MaterialName(look.material).is_asset()) return {};
    Diagnostics diagnostics;
    const MaterialFile file(look.material, options_, look.settings, diagnostics);
    BuiltObject material = file.build(context_, input_files_, diagnostics);
    report(diagnostics);
    return material;
}

PreparedShot Studio::shot_for(const Look& look, BuiltObject material) {
    const bool is_asset = !material.object;
    const Definitions definitions = rig_definitions(
        is_asset ? Definitions{{"subject", "none"}, {"props", "subjects/none"}} : subject_,
        look.lighting, look.turn);
    Diagnostics diagnostics;
    SceneDescription rig = read_mitsuba(installed_file("share/scrim/lookdev/rig.xml"),
                                        {{definitions.begin(), definitions.end()}});
    import_assets(rig, std::nullopt);
    std::map<std::string, BuiltObject> materials;
    if (is_asset) {
        const MaterialFile file(look.material, options_, look.settings, diagnostics);
        rig = stage_.value().staged(file.description(), rig, look.turn);
    } else {
        materials["material"] = std::move(material);
    }
    RenderSettings settings = options_.render;
    settings.integrator = look.integrator;
    if (look.lighting.is_furnace()) settings.extra_aovs = {"Z"};
    std::optional<PreparedShot> shot =
        prepare_shot(compiler_, rig, settings, diagnostics, std::move(materials));
    report(diagnostics);
    for (const FileStamp& file : shot.value().input_files) input_files_.push_back(file.path);
    return std::move(*shot);
}

Sheet::Cell Studio::render(const Look& look, const std::function<void(double)>& on_progress) {
    const BuiltObject material = material_for(look);
    const PreparedShot shot = shot_for(look, material);
    const auto [film, counts] = scrim::render(shot, {.on_progress = on_progress});
    std::ranges::for_each(diagnose(counts, look.material), on_warning_);
    const WorkingSpace& space = shot.sensor.film.working_space;
    Image image = develop_all(film, shot);
    space.label(image);
    Sheet::Cell cell{
        beauty_of(options_.render.denoise ? denoised(context_, image, shot) : image, false, space)};
    if (look.lighting.is_furnace()) {
        cell.note = albedo_note(image);
    } else if (const int stops = stops_down_for(look, material); stops > 0) {
        for (float& value : cell.picture.values) value = std::ldexp(value, -stops);
        cell.note = counted(stops, "stop") + " down";
    }
    return cell;
}

void Studio::report(const Diagnostics& diagnostics) {
    std::vector<Diagnostic> errors;
    for (const Diagnostic& entry : diagnostics.entries()) {
        if (entry.severity == Severity::error) errors.push_back(entry);
        if (entry.severity == Severity::warning && warnings_.insert(entry.message()).second)
            on_warning_(entry);
    }
    if (!errors.empty()) throw InputError(errors);
    if (options_.render.strict && !warnings_.empty())
        throw InputError({"--strict"}, "it allows no warnings");
}

}  // namespace scrim

#include "core/image/color_management.h"

#include <cstdlib>

#include "core/color/primaries.h"
#include "core/image/oiio_module/interface.h"
#include "core/io/text.h"
#include "core/runtime/diagnostics.h"

namespace scrim {
namespace {

std::string config_path() {
    const char* path = std::getenv("OCIO");
    return path != nullptr ? path : "";
}

InputError config_fault(const std::string& problem) {
    return {{config_path()}, "the config that $OCIO names " + problem};
}

auto blaming_config(const std::string& problem, auto&& call) {
    try {
        return call();
    } catch (const std::runtime_error& error) {
        throw config_fault(problem + ": " + error.what());
    }
}

const OcioConfig& ocio_config() {
    static const std::unique_ptr<OcioConfig> config = [] {
        const OiioModule& module = oiio();
        return blaming_config("cannot be read", [&] { return module.open_config(config_path()); });
    }();
    return *config;
}

std::string choice_of(std::vector<std::string> names) {
    std::ranges::transform(names, names.begin(), in_quotes);
    return "choose from " + join(names);
}

void process(const ColorProcessor& processor, std::span<Rgbf> colors) {
    static_assert(sizeof(Rgbf) == 3 * sizeof(float));
    processor(reinterpret_cast<float*>(colors.data()), colors.size());
}

void convert_between(std::span<Rgbf> colors, const std::string& from, const std::string& to) {
    const OcioConfig& config = ocio_config();
    blaming_config("cannot convert " + in_quotes(from) + " to " + in_quotes(to),
                   [&] { process(config.conversion(from, to), colors); });
}

/// Throws unless one matrix does the whole conversion.
Transform measure_matrix(const std::string& from, const std::string& to) {
    const Rgbf probe(0.18F, 0.5F, 2);
    std::array colors{Rgbf(1, 0, 0), Rgbf(0, 1, 0), Rgbf(0, 0, 1), probe};
    convert_between(colors, from, to);
    const auto axis = [&](int i) { return Vec3f(colors[i].r, colors[i].g, colors[i].b); };
    const Transform matrix{axis(0), axis(1), axis(2)};
    if (!(length(matrix.vector({probe.r, probe.g, probe.b}) - axis(3)) < 0.01F * length(axis(3))))
        throw config_fault("has the working space " + in_quotes(from) + ", which is not linear");
    return matrix;
}

/// A config ties its spaces to real colours only through these roles. Blender's has the last.
std::optional<Chromaticities> derive_chromaticities(const std::string& space) {
    const std::array<std::pair<std::string, Transform>, 3> roles{
        {{"aces_interchange", xyz_matrix(aces_ap0)}, {"cie_xyz_d65_interchange", {}}, {"XYZ", {}}}};
    for (const auto& [role, role_to_xyz] : roles) {
        if (ocio_config().find_space(role))
            return identify_primaries(role_to_xyz * measure_matrix(space, role));
    }
    return std::nullopt;
}

WorkingSpace find_working_space() {
    if (config_path().empty()) return {"", rec709};
    for (const char* role : {"rendering", "scene_linear"}) {
        if (const auto name = ocio_config().find_space(role))
            return {*name, derive_chromaticities(*name)};
    }
    throw config_fault("needs the role rendering or scene_linear; " +
                       choice_of(ocio_config().spaces()));
}

std::string full_name(const OcioConfig::View& view) { return view.display + "/" + view.name; }

OcioConfig::View find_view(const std::string& name) {
    const std::vector<OcioConfig::View> views = ocio_config().views();
    if (views.empty()) throw config_fault("has no displays, so only EXRs can be written");
    std::vector<std::string> known;
    for (const OcioConfig::View& view : views) {
        const bool is_on_default_display = view.display == views.front().display;
        if (name.empty() || lowercase(name) == lowercase(full_name(view)) ||
            (is_on_default_display && lowercase(name) == lowercase(view.name))) {
            return view;
        }
        known.push_back(is_on_default_display ? view.name : full_name(view));
    }
    throw config_fault("has no view " + in_quotes(name) + "; " + choice_of(known));
}

}  // namespace

const WorkingSpace& working_space() {
    static const WorkingSpace space = find_working_space();
    return space;
}

bool is_color_managed() { return !working_space().name.empty(); }

Rgbf rec709_to_working(const Rgbf& color) {
    static const Chromaticities working = working_space().chromaticities.value_or(rec709);
    static const Transform matrix = conversion_matrix(rec709, working);
    return working == rec709 ? color : converted(matrix, color);
}

Rgbf working_to_rec709(const Rgbf& color) {
    static const Chromaticities working = working_space().chromaticities.value_or(rec709);
    static const Transform matrix = conversion_matrix(working, rec709);
    return working == rec709 ? color : converted(matrix, color);
}

void label_as_working_space(Image& image) {
    image.chromaticities = working_space().chromaticities;
    if (is_color_managed()) image.attributes[color_space_attribute] = working_space().name;
}

ColorConversion texture_conversion(const std::string& space, const std::string& path) {
    const OcioConfig& config = ocio_config();
    const std::string source = space.empty() ? config.space_of_file(path) : space;
    if (!config.find_space(source)) {
        const std::string origin = space.empty() ? ", which its rules give " + in_quotes(path) : "";
        throw config_fault("has no colour space " + in_quotes(source) + origin + "; " +
                           choice_of(config.spaces()));
    }
    ColorProcessor processor;
    blaming_config("cannot convert " + in_quotes(source) + " to " + in_quotes(working_space().name),
                   [&] { processor = config.conversion(source, working_space().name); });
    return [processor](std::span<Rgbf> colors) { process(processor, colors); };
}

std::string managed_view_name(const std::string& name) { return full_name(find_view(name)); }

void apply_managed_view(std::span<Rgbf> colors, const std::string& name) {
    const OcioConfig::View view = find_view(name);
    const std::string& space = working_space().name;
    blaming_config("cannot show the view " + in_quotes(full_name(view)),
                   [&] { process(ocio_config().viewing(space, view), colors); });
}

}  // namespace scrim

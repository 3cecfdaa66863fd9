#include "scene/formats/mitsuba/legacy.h"

#include <algorithm>
#include <utility>

#include "core/io/text.h"
#include "core/plugin/values.h"

namespace scrim {
namespace {

/// One way in which a parameter differs in 0.x.
struct Difference {
    enum class Kind {
        other_default,  // `text` is that default.
        other_name,     // `text` is today's.
        ignored,        // `text` is the reason.
        not_followed,   // The same, for a flag that changes the picture if it is true.
    };

    std::string_view types;  // Split by spaces. A kind of node stands for all of its types.
    std::string_view parameter;
    Kind kind;
    std::string_view text;
};

using enum Difference::Kind;

constexpr auto legacy_differences = std::to_array<Difference>({
    {"scene", "default_integrator", other_default, "direct"},
    {"film", "high_quality_edges", ignored, "Pixels at the edge always get their whole filter."},
    {"film", "banner", not_followed, "No logo is ever drawn."},
    {"integrator", "strict_normals", not_followed, "Shading normals act as in Mitsuba 3."},
    {"hdrfilm", "attach_log", ignored, "No log is stored."},
    {"obj", "collapse", other_default, "false"},
    {"obj", "load_materials", other_default, "true"},
    {"diffuse", "diffuse_reflectance", other_name, "reflectance"},
    {"conductor roughconductor", "material", other_default, "Cu"},
    {"conductor roughconductor", "ext_eta", other_default, "air"},
    {"checkerboard", "swap_numbers", other_default, "false"},
    {"bitmap", "max_anisotropy", ignored, "The pixel's samples do the smoothing."},
    {"bitmap envmap plate probe al_triplanar sensor", "cache", ignored,
     "Images are held in memory."},
    {"sunsky sun sky", "up_axis", other_default, "y"},
    {"sunsky sun sky", "resolution", other_default, "512"},
    {"sunsky sky", "albedo", other_default, "0.2"},
    {"homogeneous", "default_coefficients", other_default, "material"},
    {"heterogeneous", "density", other_name, "sigma_t"},
    {"heterogeneous", "method", ignored, "Tracking is exact, and has no steps."},
    {"heterogeneous", "step_size", ignored, "Tracking is exact, and has no steps."},
    {"constvolume", "bounded", other_default, "false"},
    {"gridvolume", "nodes_on_faces", other_default, "true"},
    {"gridvolume", "use_grid_bbox", other_default, "true"},
});

constexpr const char* other_differences = R"(
- A colour that is too bright for its parameter is scaled down, with a warning.
- A `<spectrum>` of one number is white.
- The axis of a `<rotate>` is normalised.
- A shape that names a medium has `null` as its `default_bsdf`.
- `bump` means `bumpmap`, and `tiledhdrfilm` means `hdrfilm`.
)";

Value default_from(std::string_view text) {
    if (text == "true" || text == "false") return text == "true";
    if (const std::optional<double> number = parse_number(text)) return *number;
    return std::string(text);
}

class LegacyNode {
public:
    LegacyNode(Node& node, Diagnostics& diagnostics) : node_(node), diagnostics_(diagnostics) {}

    bool is(std::string_view types) const {
        return std::ranges::any_of(split(types), [&](std::string_view type) {
            return type == node_.kind || same_name(type, node_.type);
        });
    }

    Property* find(std::string_view name) const {
        const auto found = std::ranges::find_if(
            node_.properties, [&](const Property& given) { return same_name(given.name, name); });
        return found != node_.properties.end() ? &*found : nullptr;
    }

    bool has_any(std::string_view names) const {
        return std::ranges::any_of(split(names),
                                   [&](std::string_view name) { return find(name) != nullptr; });
    }

    void set_default(std::string_view name, std::string_view text) {
        if (find(name) == nullptr)
            node_.properties.push_back({std::string(name), default_from(text), node_.where});
    }

    void apply(const Difference& difference) {
        if (difference.kind == other_default)
            return set_default(difference.parameter, difference.text);
        Property* given = find(difference.parameter);
        if (given == nullptr) return;
        if (difference.kind == ignored) {
            report(*given, Severity::note, "changes nothing. " + std::string(difference.text));
            return erase(given);
        }
        if (difference.kind == not_followed) {
            if (given->value != Value(false))
                report(*given, Severity::warning,
                       "is not followed. " + std::string(difference.text));
            return erase(given);
        }
        if (Property* modern = find(difference.text)) {
            report(*modern, Severity::warning,
                   "is left out, since " + in_quotes(given->name) + " is given");
            erase(modern);
            given = find(difference.parameter);
        }
        given->spelling = std::exchange(given->name, difference.text);
    }

    /// A constant in 0.x has no box, so it would fill all space.
    void require_grid() {
        const Property* given = find("sigma_t");
        if (node_.is_broken || (given != nullptr && is_link(given->value))) return;
        report({.name = "density", .where = given != nullptr ? given->where : node_.where},
               Severity::error, R"(needs a gridvolume, or else the medium "homogeneous")");
        node_.is_broken = true;
    }

private:
    void erase(const Property* given) {
        node_.properties.erase(node_.properties.begin() + (given - node_.properties.data()));
    }

    void report(const Property& given, Severity severity, const std::string& problem) {
        const std::string subject =
            node_.type + (node_.id.empty() ? "" : " " + in_quotes(node_.id));
        diagnostics_.add({severity, severity == Severity::error ? Code::bad_value : Code::no_effect,
                          given.where, node_.id, given.name,
                          in_quotes(given.name) + " of " + subject + " " + problem});
    }

    Node& node_;
    Diagnostics& diagnostics_;
};

}  // namespace

void upgrade_legacy_node(SceneDescription& scene, NodeId id, Diagnostics& diagnostics) {
    Node& node = scene.edit(id);
    if (node.type == "bump") node.type = "bumpmap";  // Its name before 0.5.
    if (node.type == "tiledhdrfilm") node.type = "hdrfilm";
    node.scales_to_fit = true;
    for (Property& given : node.properties) {
        if (const auto* flat = std::get_if<FlatSpectrum>(&given.value))
            given.value = double(flat->value);
    }
    LegacyNode legacy(node, diagnostics);
    for (const Difference& difference : legacy_differences) {
        if (legacy.is(difference.types)) legacy.apply(difference);
    }
    if (legacy.is("shape") && !legacy.is("shapegroup instance") &&
        legacy.has_any("interior exterior"))
        legacy.set_default("default_bsdf", "null");
    if (legacy.is("heterogeneous")) legacy.require_grid();
}

std::string legacy_reference() {
    std::string text = "| in | parameter | difference |\n|---|---|---|\n";
    for (const auto& [types, parameter, kind, detail] : legacy_differences) {
        const std::vector<std::string_view> names = split(types);
        const std::string said(detail);
        text += "| " +
                join({join({names.begin(), names.end()}), "`" + std::string(parameter) + "`",
                      kind == other_default ? "Its default is " + said + "."
                      : kind == other_name  ? "It means `" + said + "`."
                      : kind == ignored     ? "Ignored. " + said
                                            : "Ignored, with a warning if it is true. " + said},
                     " | ") +
                " |\n";
    }
    return text + other_differences;
}

}  // namespace scrim

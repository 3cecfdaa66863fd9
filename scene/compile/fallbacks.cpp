#include "scene/compile/fallbacks.h"

#include "core/io/text.h"
#include "scene/compile/plugins.h"

namespace scrim {
namespace {

bool is_mitsuba_sampler(const Node& node) {
    constexpr auto names = std::to_array({"independent", "stratified", "multijitter", "orthogonal",
                                          "ldsampler", "halton", "hammersley"});
    return node.kind == "sampler" &&
           std::ranges::any_of(names, [&](const char* name) { return same_name(name, node.type); });
}

/// Those that a scene names for its caustics, which `path` renders too.
bool is_caustics_integrator(const std::string& type) {
    constexpr auto names = std::to_array(
        {"bdpt", "ptracer", "photonmapper", "ppm", "sppm", "pssmlt", "mlt", "erpt", "vpl"});
    return std::ranges::any_of(names, [&](const char* name) { return same_name(name, type); });
}

std::string unknown_type_message(const Node& node) {
    std::vector<std::string> known;
    for (const Plugin* plugin : all_plugins()) {
        if (plugin->tag == node.kind) known.emplace_back(plugin->type);
    }
    const std::string hint = suggestion(node.type, known);
    return "Scrim has no " + node.kind + " of type " + in_quotes(node.type) +
           (!hint.empty() || known.empty() ? hint : "; it has " + join(known));
}

bool has_media(const SceneDescription& scene) {
    return std::ranges::any_of(scene.nodes(),
                               [&](NodeId id) { return scene.node(id).kind == "medium"; });
}

}  // namespace

bool is_aov_integrator(const Node& node) {
    return node.kind == "integrator" && same_name(node.type, "aov");
}

std::optional<NodeId> wrapped_integrator(const SceneDescription& scene, const Node& node) {
    if (node.kind != "integrator" || is_aov_integrator(node)) return std::nullopt;
    for (const Property& property : node.properties) {
        const auto* inner = std::get_if<NodeId>(&property.value);
        if (inner != nullptr && scene.node(*inner).kind == "integrator") return *inner;
    }
    return std::nullopt;
}

const Plugin& plugin_for(const SceneDescription& scene, const Node& node,
                         const std::string& integrator, Diagnostics& diagnostics) {
    const bool is_integrator = node.kind == "integrator";
    const bool is_replaced = is_integrator && !integrator.empty() && !is_aov_integrator(node);
    const std::string& type = is_replaced ? integrator : node.type;
    if (const Plugin* plugin = find_plugin(node.kind, type)) return *plugin;
    if (!is_integrator && node.kind != "sampler")
        throw InputError({Diagnostic{.code = Code::unknown_type,
                                     .where = node.where,
                                     .node = node.id,
                                     .text = unknown_type_message(node)}});

    const Plugin& fallback =
        *find_plugin(node.kind, !is_integrator                                    ? "sobol"
                                : type.starts_with("volpath") || has_media(scene) ? "volpath"
                                                                                  : "path");
    const Location where = is_replaced ? Location{"--integrator"} : node.where;
    const std::string text = "Scrim has no " + node.kind + " " + in_quotes(type) + ", and uses " +
                             in_quotes(fallback.type);
    if (is_integrator && is_caustics_integrator(type)) {
        diagnostics.note(where, text + ", which traces from the lights too", Code::unknown_type);
    } else if (!is_mitsuba_sampler(node)) {
        diagnostics.warn(where, text, Code::unknown_type);
    }
    return fallback;
}

bool has_known_parameters(const Node& node) {
    return find_plugin(node.kind, node.type) != nullptr || is_mitsuba_sampler(node);
}

}  // namespace scrim

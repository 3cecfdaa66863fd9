#include "scene/formats/materialx/openpbr_arguments.h"

#include "scene/formats/materialx/surfaces.h"

namespace scrim::materialx {
namespace {

bool is_direction(const std::string& name) {
    return name.ends_with("_normal") || name.ends_with("_tangent");
}

Range range_of(const std::string& name) {
    static const std::set<std::string> unbounded{
        "specular_weight",    "specular_color",          "specular_f0_tint",
        "transmission_depth", "transmission_scatter",    "transmission_dispersion_scale",
        "subsurface_radius",  "subsurface_radius_scale", "thin_film_thickness",
        "emission_luminance", "emission_color"};
    constexpr float huge = 1e30F;
    if (is_direction(name) || name.ends_with("_rotation")) return {-huge, huge};
    if (name.ends_with("_ior") || name.ends_with("_abbe_number")) return {1e-3F, huge};
    if (name.ends_with("_scatter_anisotropy")) return {-1, 1};
    return {0, unbounded.contains(name) ? huge : 1};
}

Argument argument_for(const std::string& name, const Expression& given) {
    const Range range = range_of(name);
    const Expression value = clamp(given, range.low, range.high);
    if (Graph* graph = value.graph())
        return {{.name = name, .value = NodeId(), .tag = "texture"}, graph->texture_of(value)};
    const float x = value.term(0).constant, y = value.term(1).constant, z = value.term(2).constant;
    if (is_direction(name)) return {{name, Vector{x, y, z}}};
    return {{name, value.constant() ? Value(double(x)) : RgbColor{x, y, z}}};
}

/// Only the front's surface shader is used.
void warn_about_other_shaders(Translator& translator, const ShaderNode& material) {
    const Network& network = translator.network();
    NodeInputs in(translator, material);
    for (const char* name : {"surfaceshader", "backsurfaceshader", "displacementshader"})
        in.ignore(name);
    in.warn_about_unread();
    const ShaderNode* back = network.node_behind(material.find("backsurfaceshader"));
    if (back != nullptr && back != network.surface())
        in.warn("backsurfaceshader", "is not followed");
    const ShaderNode* shader = network.node_behind(material.find("displacementshader"));
    if (shader == nullptr) return;
    const auto is_zero = [&](const char* name, bool by_default) {
        const Input* origin = network.origin_of(shader->find(name));
        if (origin == nullptr) return by_default;
        const auto* numbers = std::get_if<Numbers>(&origin->value);
        return numbers != nullptr && Expression::of(*numbers).constant() == 0.F;
    };
    if (shader->category != "displacement" ||
        !(is_zero("displacement", true) || is_zero("scale", false)))
        in.warn("displacementshader", R"(is not followed; give the shape a "displacement")");
}

}  // namespace

std::vector<Argument> openpbr_arguments(Parameters& in, const Network& network,
                                        float length_scale) {
    Translator translator(in, network);
    const ShaderNode *top = network.node_behind(&network.material), *surface = network.surface();
    if (surface == nullptr)
        throw InputError(network.material.where, "the material has no surface shader",
                         Code::bad_reference);
    if (top != surface) warn_about_other_shaders(translator, *top);
    try {
        NodeInputs inputs(translator, *surface);
        const std::optional<OpenPbrInputs> translated = translate_surface(inputs);
        if (!translated) {
            translator.warn(surface->where,
                            "Scrim does not know the surface shader " + surface->subject() +
                                ", so the material is OpenPBR's default",
                            Code::unknown_type);
            return {};
        }
        inputs.warn_about_unread();
        std::vector<Argument> arguments;
        for (const auto& [name, value] : translated->values) {
            const bool is_length = name == "subsurface_radius" || name == "transmission_depth";
            arguments.push_back(argument_for(name, is_length ? value * length_scale : value));
        }
        for (const auto& [name, flag] : translated->flags) arguments.push_back({{name, flag}});
        return arguments;
    } catch (const Graph::TooLarge&) {
        throw too_large(*surface);
    }
}

}  // namespace scrim::materialx

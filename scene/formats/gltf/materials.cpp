#include "scene/formats/gltf/materials.h"

#include "bsdf/materials/openpbr/gltf_anisotropy.h"

namespace scrim::gltf {
namespace {

constexpr float largest_factor = 1e30F;

Rgbf color_in(const std::vector<float>& numbers) { return {numbers[0], numbers[1], numbers[2]}; }

/// glTF names most inputs alike: NAMEFactor and NAMETexture.
Map number_map(const Json& holder, const std::string& name, float fallback, const char* channel) {
    return {holder[name + "Texture"], Rgbf(holder[name + "Factor"].number(fallback, 0, 1)),
            channel};
}

Map color_map(const Json& holder, const std::string& name, float fallback, float most = 1) {
    return {holder[name + "Texture"],
            color_in(holder[name + "Factor"].numbers(std::vector(3, fallback), 0, most)), "rgb",
            true};
}

bool is_zero(const Map& map) { return max_channel(map.factor) == 0; }

/// Fills in the `openpbr` for one material.
class MaterialWriter {
public:
    MaterialWriter(const Json& material, bool has_vertex_colors, Textures& textures,
                   NodeWriter& out)
        : material_(material),
          has_vertex_colors_(has_vertex_colors),
          textures_(textures),
          out_(out),
          use_{.node = out.add("bsdf", "openpbr", material.where()),
               .is_double_sided = material["doubleSided"].flag(false),
               .own_uvs = uv_set_of(material["normalTexture"])} {}

    MaterialUse write() && {
        const Json glossy = extension("pbrSpecularGlossiness");
        const Json base = glossy ? glossy : material_["pbrMetallicRoughness"];
        const std::string name = glossy ? "diffuse" : "baseColor";
        const std::vector<float> factor = base[name + "Factor"].numbers({1, 1, 1, 1}, 0, 1);
        const Map color{.info = base[name + "Texture"],
                        .factor = color_in(factor),
                        .is_color = true,
                        .attribute = has_vertex_colors_ ? "vertex_color" : ""};
        write_opacity(color.info, factor[3]);
        if (extension("unlit")) {
            write_unlit(color);
            return use_;
        }
        set("base_color", color);
        glossy ? write_specular_glossiness(glossy) : write_metallic_roughness(base);
        write_transmission(color);
        write_normal("normal_map", material_["normalTexture"]);
        write_coat(extension("clearcoat"));
        write_sheen(extension("sheen"));
        write_film(extension("iridescence"));
        write_emission();
        return use_;
    }

private:
    Json extension(const std::string& name) const {
        return material_.extension("KHR_materials_" + name);
    }

    std::optional<NodeId> texture_for(const Map& map) {
        const std::optional<NodeId> texture = textures_.node_for(map, use_.own_uvs);
        if (texture && map.info) use_.uv_sets.insert(uv_set_of(map.info));
        return texture;
    }

    /// For a map of one channel.
    Value number_or_texture(const Map& map) {
        if (const std::optional<NodeId> texture = texture_for(map)) return *texture;
        const float value = map.factor.r + map.offset.r;
        return map.cutoff ? double(value >= *map.cutoff) : double{value};
    }

    void set(const std::string& name, Value value) { out_.set(use_.node, name, std::move(value)); }
    void set(const std::string& name, const Map& map) {
        if (!map.is_color) return set(name, number_or_texture(map));
        const std::optional<NodeId> texture = texture_for(map);
        texture ? set(name, *texture) : out_.set_rec709(use_.node, name, map.factor);
    }

    void write_opacity(const Json& info, float factor) {
        const size_t mode = material_["alphaMode"].choice({"OPAQUE", "MASK", "BLEND"});
        if (!(use_.has_alpha = mode > 0)) return;
        Map alpha{.info = info,
                  .factor = Rgbf(factor),
                  .channel = "a",
                  .attribute = has_vertex_colors_ ? "vertex_alpha" : ""};
        if (mode == 1) alpha.cutoff = material_["alphaCutoff"].number(0.5F, 0);
        set("geometry_opacity", alpha);
    }

    void write_unlit(const Map& color) {
        set("base_weight", 0.0);
        set("specular_weight", 0.0);
        set("emission_luminance", 1.0);
        set("emission_color", color);
    }

    void write_metallic_roughness(const Json& base) {
        const Json both = base["metallicRoughnessTexture"];
        set("base_metalness", Map{both, Rgbf(base["metallicFactor"].number(1, 0, 1)), "b"});
        write_roughness({both, Rgbf(base["roughnessFactor"].number(1, 0, 1)), "g"});
        if (const Json given = extension("ior")["ior"]) {
            constexpr float endless = 1000;  // What 0 stands for.
            set("specular_ior",
                double{given.number(0) == 0 ? endless : given.number(0, 1e-3F, endless)});
        }
        if (const Json specular = extension("specular")) {
            set("specular_reflection_scale", number_map(specular, "specular", 1, "a"));
            set("specular_f0_tint", color_map(specular, "specularColor", 1, largest_factor));
        }
    }

    /// A dielectric of any colour head-on.
    void write_specular_glossiness(const Json& glossy) {
        constexpr float usual_reflectance = 0.04F;
        const Json both = glossy["specularGlossinessTexture"];
        const Rgbf specular = color_in(glossy["specularFactor"].numbers({1, 1, 1}, 0, 1));
        set("specular_f0_tint", Map{both, specular / usual_reflectance, "rgb", true});
        write_roughness(
            {both, Rgbf(-glossy["glossinessFactor"].number(1, 0, 1)), "a", false, Rgbf(1)});
    }

    void write_roughness(const Map& roughness) {
        const Json given = extension("anisotropy"), info = given["anisotropyTexture"];
        const Map strength{info, Rgbf(given["anisotropyStrength"].number(0, 0, 1)), "b"};
        if (is_zero(strength)) return set("specular_roughness", roughness);

        use_.needs_tangents = true;
        const float turns = given["anisotropyRotation"].number(0) / (2 * pi);
        const std::optional<NodeId> direction =
            texture_for({info, Rgbf(1), "angle", false, Rgbf(turns)});
        set("specular_rotation", direction ? Value(*direction) : double{turns});
        const std::array inputs{number_or_texture(roughness), number_or_texture(strength)};
        const auto *even_roughness = std::get_if<double>(&inputs[0]),
                   *even_strength = std::get_if<double>(&inputs[1]);
        if (even_roughness != nullptr && even_strength != nullptr) {
            const auto [size, anisotropy] =
                from_gltf_anisotropy(float(*even_roughness), float(*even_strength));
            set("specular_roughness", double{saturate(size)[0]});
            return set("specular_roughness_anisotropy", double{saturate(anisotropy)[0]});
        }
        for (const auto& [name, output] :
             {std::pair("specular_roughness", "roughness"),
              std::pair("specular_roughness_anisotropy", "anisotropy")}) {
            const NodeId texture = out_.add("texture", "gltf_anisotropy", given.where());
            out_.set(texture, "roughness", inputs[0]);
            out_.set(texture, "strength", inputs[1]);
            out_.set(texture, "output", output);
            set(name, texture);
        }
    }

    /// A thickness says only that there is a volume, since rays find the true one.
    void write_transmission(const Map& color) {
        const Json volume = extension("volume"), diffuse = extension("diffuse_transmission");
        const Map clear = number_map(extension("transmission"), "transmission", 0, "r");
        const Map translucent = number_map(diffuse, "diffuseTransmission", 0, "a");
        if (is_zero(clear) && is_zero(translucent)) return;
        const float thickness = volume["thicknessFactor"].number(0, 0);
        const bool is_solid = thickness > 0 && !is_zero(clear);
        set("geometry_thin_walled", !is_solid);
        if (!is_zero(translucent)) {
            set("subsurface_weight", translucent);
            set("subsurface_color", color_map(diffuse, "diffuseTransmissionColor", 1));
            is_solid ? set("subsurface_radius", double{thickness})
                     : set("subsurface_scatter_anisotropy", 1.0);
        }
        if (is_zero(clear)) {
            if (thickness > 0 && volume["attenuationDistance"])
                volume.warn("does not dim diffuse transmission, which Scrim takes as a thin wall's",
                            Code::no_effect);
            return;
        }
        set("transmission_weight", clear);
        set("transmission_tint", color);
        if (is_solid) write_interior(volume);
    }

    void write_interior(const Json& volume) {
        if (const Json given = extension("dispersion")["dispersion"])
            set("transmission_dispersion_scale", double{given.number(0, 0, 100)});
        const float distance = volume["attenuationDistance"].number(infinity, 0);
        if (distance == 0 || distance > largest_factor) return;
        set("transmission_depth", double{distance});
        out_.set_rec709(use_.node, "transmission_color",
                        color_in(volume["attenuationColor"].numbers({1, 1, 1}, 0, 1)));
    }

    /// Its scale is on x and y, about the code of a half.
    void write_normal(const std::string& name, const Json& info) {
        if (!info) return;
        const float scale = info["scale"].number(1, -1e6F, 1e6F), shift = 0.5F * (1 - scale);
        const std::optional<NodeId> texture =
            texture_for({info, {scale, scale, 1}, "rgb", false, {shift, shift, 0}});
        if (texture) set(name, *texture);
        use_.needs_tangents |= texture.has_value();
    }

    void write_coat(const Json& coat) {
        const Map weight = number_map(coat, "clearcoat", 0, "r");
        if (is_zero(weight)) return;
        set("coat_weight", weight);
        set("coat_roughness", number_map(coat, "clearcoatRoughness", 0, "g"));
        set("coat_ior", 1.5);
        set("coat_darkening", 0.0);
        set("coat_affects_base", false);
        set("normal_space", "tangent");
        write_normal("geometry_coat_normal", coat["clearcoatNormalTexture"]);
    }

    /// Black sheen is none, where black fuzz would absorb.
    void write_sheen(const Json& sheen) {
        Map color = color_map(sheen, "sheenColor", 0);
        if (is_zero(color)) return;
        set("fuzz_roughness", number_map(sheen, "sheenRoughness", 0, "a"));
        color.channel = "largest";
        const std::optional<NodeId> weight = texture_for(color);
        set("fuzz_weight", weight ? Value(*weight) : double{max_channel(color.factor)});
        color.channel = "normalized";
        color.factor = color.factor / max_channel(color.factor);
        set("fuzz_color", color);
    }

    void write_film(const Json& film) {
        const Map weight = number_map(film, "iridescence", 0, "r");
        if (is_zero(weight)) return;
        const auto micrometres = [&](const char* name, float fallback) {
            return Rgbf(film[name].number(fallback, 0, 1e6F) / 1000);
        };
        const Rgbf least = micrometres("iridescenceThicknessMinimum", 100),
                   most = micrometres("iridescenceThicknessMaximum", 400);
        set("thin_film_weight", weight);
        set("thin_film_ior", double{film["iridescenceIor"].number(1.3F, 1e-3F, 1000)});
        set("thin_film_thickness",
            Map{film["iridescenceThicknessTexture"], most - least, "g", false, least});
    }

    void write_emission() {
        const Map color = color_map(material_, "emissive", 0, largest_factor);
        const float strength =
            extension("emissive_strength")["emissiveStrength"].number(1, 0, largest_factor);
        if (is_zero(color) || strength == 0) return;
        set("emission_luminance", double{strength});
        set("emission_color", color);
    }

    const Json& material_;
    bool has_vertex_colors_;
    Textures& textures_;
    NodeWriter& out_;
    MaterialUse use_;
};

}  // namespace

Materials::Materials(Document& document, NodeWriter& out, const std::string& variant)
    : document_(document), out_(out), textures_(document, out) {
    if (!variant.empty()) variant_ = variants_of(document).find_named(variant);
    for (const Json& mesh : document["meshes"].items()) {
        for (const Json& primitive : mesh["primitives"].items()) {
            if (primitive["attributes"]["COLOR_0"])
                with_vertex_colors_.insert(index_for(primitive));
        }
    }
}

size_t Materials::index_for(const Json& primitive) const {
    const Json all = document_["materials"];
    for (const Json& mapping : primitive.extension("KHR_materials_variants")["mappings"].items()) {
        for (const Json& variant : mapping["variants"].items()) {
            if (variant.index_in(variants_of(document_)) == variant_)
                return mapping["material"].index_in(all);
        }
    }
    return primitive["material"] ? primitive["material"].index_in(all) : default_material;
}

const MaterialUse& Materials::of(const Json& primitive) {
    const size_t index = index_for(primitive);
    if (const auto found = made_.find(index); found != made_.end()) return found->second;
    const Json material =
        index == default_material ? primitive["material"] : document_["materials"].at(index);
    constexpr double bytes_each = 16384;
    document_.reserve(bytes_each, material);
    return made_[index] =
               MaterialWriter(material, with_vertex_colors_.contains(index), textures_, out_)
                   .write();
}

void Materials::name_all() {
    for (const auto& [index, use] : made_) {
        if (!out_.scene().node(use.node).id.empty()) continue;
        const std::string own = index == default_material ? "default_material"
                                                          : document_["materials"].at(index).name();
        out_.name(use.node, own.empty() ? "material_" + std::to_string(index) : own);
    }
}

}  // namespace scrim::gltf

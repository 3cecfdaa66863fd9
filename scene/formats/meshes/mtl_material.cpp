#include "scene/formats/meshes/mtl_material.h"

#include "core/io/frame_name.h"
#include "scene/compile/plugins.h"
#include "scene/formats/meshes/wavefront.h"

namespace scrim {
namespace {

using Arguments = std::vector<Argument>;

/// Each statement is removed as it is read, so that those which are left can be reported.
class MtlTranslator {
public:
    MtlTranslator(const Parameters& in, MtlEntry entry, Folders folders)
        : in_(in), entry_(std::move(entry)), folders_(std::move(folders)) {
        folders_.insert(folders_.begin(), folder_of(entry_.where.file));
    }

    MaterialPtr translate() && {
        const std::optional<Argument> opacity = take_opacity();
        ObjectPtr material = take_surface();
        if (const std::optional<MtlStatement> normals = take_any({"norm", "map_kn"}))
            material = tilted("normalmap", *normals, material);
        if (const std::optional<MtlStatement> height = take_any({"bump", "map_bump"}))
            material = tilted("bumpmap", *height, material);
        if (opacity) material = make("bsdf", "mask", {*opacity, given("", material)});
        warn_about_rest();
        return std::static_pointer_cast<const Material>(material);
    }

private:
    ObjectPtr take_surface() {
        const bool has_model = has("illum");
        const auto model = int(std::clamp(take_number("illum", 0), 0.F, 99.F));
        if (model == 4 || model == 6 || model == 7 || model == 9) return take_glass();
        if (has("pr") || has("pm") || has("map_pr") || has("map_pm")) return take_principled();
        const bool is_shiny = has("map_ks") || max_channel(color_of("ks", 0)) > 0;
        if (model == 5 || model == 8) {
            Arguments arguments{given("material", "Al"), given("ext_eta", "air")};
            if (is_shiny) arguments.push_back(take_color("specular_reflectance", "ks", 0));
            return make("bsdf", "conductor", arguments);
        }
        const Argument diffuse = take_color("diffuse_reflectance", "kd", 0.5F);
        const float exponent = take_number("ns", 0);
        if (is_shiny && model == 3) warn(entry_.where, "the mirror of \"illum 3\" is left out");
        if (is_shiny && exponent > 0 && model >= 2)
            return make("bsdf", "phong",
                        {diffuse, take_color("specular_reflectance", "ks", 0),
                         given("exponent", double(exponent))});
        if (is_shiny && !has_model)
            warn(entry_.where, R"(the highlight of "Ks" is left out, unless there is "illum 2")");
        if (model < 2) take("map_ns");
        Argument reflectance = diffuse;
        reflectance.name = "reflectance";
        return make("bsdf", "diffuse", {reflectance});
    }

    /// Exporters write 1 or 0 for an index or a filter that was never set.
    ObjectPtr take_glass() {
        Arguments arguments;
        if (const float index = take_number("ni", 1); index > 1)
            arguments.push_back(given("int_ior", double(index)));
        const std::string filter = has("tf") ? "tf" : "kt";
        if (max_channel(color_of(filter, 0)) > 0)
            arguments.push_back(take_color("specular_transmittance", filter, 1));
        if (const std::optional<MtlStatement> map = take("map_kd"))
            warn(map->where, R"("map_Kd" is left out, since "illum" makes this material glass)");
        return make("bsdf", "dielectric", arguments);
    }

    ObjectPtr take_principled() {
        Arguments arguments{
            take_color("base_color", "kd", 0.5F),
            take_share("roughness", "pr", 0.5F),
            take_share("metallic", "pm", 0),
            take_share("sheen", "ps", 0),
            take_share("clearcoat", "pc", 0),
            take_share("anisotropic", "aniso", 0),
            given("clearcoat_gloss", 1.0 - std::clamp(take_number("pcr", 0), 0.F, 1.F))};
        if (const float index = take_number("ni", 1); index > 1)
            arguments.push_back(given("eta", double(index)));
        return make("bsdf", "principled", arguments);
    }

    std::optional<Argument> take_opacity() {
        // Exporters disagree on `Tr`, so `d` overrules it.
        const float clearness = take_number("tr", 0);
        float opacity = 1 - clearness;
        if (const std::optional<MtlStatement> dissolve = take("d")) {
            const bool is_halo = trimmed(dissolve->text).starts_with("-halo");
            if (is_halo) warn(dissolve->where, R"("-halo" is left out)");
            opacity = dissolve->numbers(is_halo ? 1 : 0)[0];
        } else if (clearness >= 1) {
            warn(entry_.where,
                 R"("Tr 1" makes this material invisible; "d 1" would make it opaque)");
        }
        opacity = std::clamp(opacity, 0.F, 1.F);
        if (const ObjectPtr map = take_opacity_map()) return given("opacity", scaled(map, opacity));
        return opacity < 1 ? std::optional(given("opacity", double(opacity))) : std::nullopt;
    }

    /// An image that is also the colour is there for its alpha, if it has one.
    ObjectPtr take_opacity_map() {
        const std::optional<MtlStatement> statement = take("map_d");
        if (!statement) return nullptr;
        MtlMap map(*statement);
        if (has("map_kd") && MtlMap(entry_.statements.at("map_kd")).name == map.name) {
            MtlMap alpha = map;
            alpha.options.try_emplace("-imfchan", std::vector<std::string>{"m"});
            try {
                return image(alpha, statement->where, true);
            } catch (const InputError&) {
                // If the fault is another than a lack of alpha, it is raised again below.
            }
        }
        return image(map, statement->where, true);
    }

    ObjectPtr tilted(const std::string& type, const MtlStatement& statement, ObjectPtr material) {
        MtlMap map(statement);
        const double strength = map.take("-bm", {1})[0];
        const ObjectPtr texture = image(map, statement.where, true);
        if (!texture) return material;
        Arguments arguments{given("", texture), given("", std::move(material))};
        if (type == "bumpmap") {
            arguments.push_back(given("scale", strength));
        } else if (strength != 1) {
            warn(statement.where, R"("-bm" is left out of a normal map)");
        }
        return make("bsdf", type, arguments);
    }

    Argument take_color(const std::string& name, const std::string& keyword, float fallback) {
        const Rgbf color = color_of(keyword, fallback);
        const std::optional<MtlStatement> plain = take(keyword);
        if (plain && first_word_of(*plain) == "spectral")
            warn(plain->where, "the spectrum of " + in_quotes(plain->keyword) + " is left out");
        const ObjectPtr texture = take_image("map_" + keyword, false);
        if (!texture) return given(name, std::bit_cast<RgbColor>(color));
        // The specification multiplies them, but exporters leave their default grey beside a map.
        if (plain && min_channel(color) < 1)
            remark(min_channel(color) < max_channel(color) ? Severity::warning : Severity::note,
                   plain->where,
                   in_quotes(plain->keyword) + " is replaced by its map, and does not tint it");
        return given(name, texture);
    }

    Rgbf color_of(const std::string& keyword, float fallback) const {
        const std::string form = has(keyword) ? first_word_of(entry_.statements.at(keyword)) : "";
        if (!has(keyword) || form == "spectral") return Rgbf(decode_srgb(fallback));
        const std::vector<float> v = entry_.statements.at(keyword).numbers(form == "xyz" ? 1 : 0);
        const Rgbf values = v.size() == 1 ? Rgbf(v[0]) : Rgbf(v[0], v[1], v[2]);
        if (form != "xyz") return per_channel(decode_srgb, values);
        return per_channel([](float value) { return std::max(value, 0.F); },
                           in_.working_space().from_xyz(std::bit_cast<Vec3f>(values)));
    }

    Argument take_share(const std::string& name, const std::string& keyword, float fallback) {
        const float share = std::clamp(take_number(keyword, fallback), 0.F, 1.F);
        const ObjectPtr texture = take_image("map_" + keyword, true);
        return texture ? given(name, texture) : given(name, double(share));
    }

    float take_number(const std::string& keyword, float fallback) {
        const std::optional<MtlStatement> statement = take(keyword);
        return statement ? statement->numbers()[0] : fallback;
    }

    ObjectPtr take_image(const std::string& keyword, bool is_raw) {
        const std::optional<MtlStatement> statement = take(keyword);
        return statement ? image(MtlMap(*statement), statement->where, is_raw) : nullptr;
    }

    /// Null, with a warning, if it is missing.
    ObjectPtr image(MtlMap map, const Location& where, bool is_raw) const {
        const std::optional<std::string> path = find_image(map.name, where);
        if (!path) return nullptr;
        // The mesh's v has been flipped, so that it runs down the image.
        const std::vector<double> scale = map.take("-s", {1, 1}), offset = map.take("-o", {0, 0});
        Arguments arguments{
            given("filename", *path),    given("raw", is_raw),
            given("uscale", scale[0]),   given("vscale", scale[1]),
            given("uoffset", offset[0]), given("voffset", 1 - scale[1] - offset[1])};
        arguments[0].folders = folders_;
        if (map.take("-clamp") == std::vector<std::string>{"on"})
            arguments.push_back(given("wrap_mode", "clamp"));
        const std::string channel = join(map.take("-imfchan"));
        if (channel == "r" || channel == "g" || channel == "b" || channel == "m") {
            arguments.push_back(given("channel", channel == "m" ? "a" : channel));
        } else if (!channel.empty() && channel != "l") {
            warn(where, in_quotes("-imfchan " + channel) + " is left out");
        }
        const std::vector<double> range = map.take("-mm", {0, 1});
        if (range[0] != 0) warn(where, R"(the base of "-mm" is left out)");
        warn_about_options(std::move(map), where);
        return scaled(make("texture", "bitmap", arguments), range[1]);
    }

    /// Exporters write the path on their own machine, so its first folders are dropped in turn.
    std::optional<std::string> find_image(const std::string& name, const Location& where) const {
        for (const std::string& whole : {name, std::string(trimmed(without_comment(name)))}) {
            for (size_t start = 0; start < whole.size();
                 start = std::min(whole.find_first_of("/\\", start), whole.size()) + 1) {
                if (auto path = in_.file_in(folders_, whole.substr(start))) return path;
            }
        }
        const bool has_tiles = name.find(udim_mark) != std::string::npos;
        const std::string first =
            with_frame_number(has_tiles ? with_udim_tile(name, first_udim_tile) : name,
                              in_.timing().frame.value_or(0));
        if (first != name && in_.file_in(folders_, first)) return name;
        remark(Severity::warning, where, "cannot find " + in_quotes(name) + ", so it is left out",
               Code::bad_file);
        return std::nullopt;
    }

    void warn_about_options(MtlMap map, const Location& where) const {
        // These only steer the filtering of a scanline renderer.
        for (const char* name : {"-blendu", "-blendv", "-boost", "-texres"}) map.take(name);
        for (const auto& [name, words] : map.options) {
            if (!std::ranges::all_of(words, is_off)) warn(where, in_quotes(name) + " is left out");
        }
    }

    void warn_about_rest() {
        // Ambient light is traced, and the others mean nothing in the model that `illum` chose.
        take_any({"ka", "map_ka", "sharpness", "map_aat", "kd", "map_kd", "ks", "map_ks", "ns",
                  "ni", "tf", "kt"});
        for (const auto& [keyword, statement] : entry_.statements) {
            if (std::ranges::all_of(split(without_comment(statement.text)), is_off)) continue;
            warn(statement.where,
                 in_quotes(statement.keyword) + " is left out" +
                     (keyword.ends_with("ke") ? "; give the shape an <emitter>" : ""));
        }
    }

    static bool is_off(std::string_view word) { return word == "off" || parse_number(word) == 0.0; }

    static std::string first_word_of(const MtlStatement& statement) {
        std::string_view text = statement.text;
        return lowercase(take_word(text));
    }

    bool has(const std::string& keyword) const { return entry_.statements.contains(keyword); }

    std::optional<MtlStatement> take(const std::string& keyword) {
        const auto found = entry_.statements.extract(keyword);
        return found ? std::optional(found.mapped()) : std::nullopt;
    }

    /// Removes all, and returns the first.
    std::optional<MtlStatement> take_any(std::initializer_list<const char*> keywords) {
        std::optional<MtlStatement> first;
        for (const char* keyword : keywords) {
            if (std::optional<MtlStatement> statement = take(keyword); !first)
                first = std::move(statement);
        }
        return first;
    }

    void warn(const Location& where, const std::string& text) const {
        remark(Severity::warning, where, text);
    }
    void remark(Severity severity, const Location& where, const std::string& text,
                Code code = Code::no_effect) const {
        in_.report(
            Diagnostics({{.severity = severity, .code = code, .where = where, .text = text}}));
    }

    ObjectPtr scaled(ObjectPtr texture, double factor) const {
        if (factor == 1) return texture;
        return make("texture", "scale", {given("", std::move(texture)), given("scale", factor)});
    }

    Argument given(const std::string& name, Value value) const {
        return {
            {.name = name, .value = std::move(value), .where = entry_.where}, nullptr, "", true};
    }
    Argument given(const std::string& name, ObjectPtr object) const {
        return {{.name = name, .value = NodeId(), .where = entry_.where}, std::move(object)};
    }

    ObjectPtr make(std::string_view tag, std::string_view type, Arguments arguments) const {
        return in_.build_part(*find_plugin(tag, type), std::move(arguments), entry_.where);
    }

    const Parameters& in_;
    MtlEntry entry_;
    Folders folders_;
};

}  // namespace

MaterialPtr make_mtl_material(const Parameters& in, MtlEntry entry, const Folders& folders) {
    return MtlTranslator(in, std::move(entry), folders).translate();
}

}  // namespace scrim

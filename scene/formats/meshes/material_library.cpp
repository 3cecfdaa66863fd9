#include "scene/formats/meshes/material_library.h"

#include "core/io/encoding.h"
#include "core/io/file.h"
#include "core/io/text.h"
#include "scene/compile/plugins.h"

namespace scrim {
namespace {

/// One `newmtl`, as the text that follows each keyword.
class MtlEntry {
public:
    MtlEntry(const Parameters& in, Location where) : in_(in), where_(std::move(where)) {}

    void add(std::string_view keyword, std::string_view rest, const Location& where) {
        lines_[lowercase(keyword)] = {std::string(rest), where};
    }

    MaterialPtr build() const {
        ObjectPtr material = surface();
        if (const ObjectPtr height = image(lines_.contains("bump") ? "bump" : "map_bump", true))
            material = make("bsdf", "bumpmap", {given("", height), given("", material)});
        if (const ObjectPtr opacity = image("map_d", true))
            material = make("bsdf", "mask", {given("opacity", opacity), given("", material)});
        return std::static_pointer_cast<const Material>(material);
    }

private:
    ObjectPtr surface() const {
        const auto model = int(std::clamp(numbers("illum", 0).r, 0.F, 99.F));
        if (model == 4 || model == 6 || model == 7 || model == 9)
            return make("bsdf", "dielectric", {});
        if (model == 5 || model == 8)
            return make("bsdf", "conductor", {given("material", "Al"), given("ext_eta", "air")});
        const float exponent = numbers("ns", 0).r;
        if (model == 2 && exponent > 0 &&
            (lines_.contains("map_ks") || max_channel(numbers("ks", 0)) > 0))
            return make("bsdf", "phong",
                        {color("diffuse_reflectance", "kd"), color("specular_reflectance", "ks"),
                         given("exponent", double(exponent))});
        return make("bsdf", "diffuse", {color("reflectance", "kd")});
    }

    Argument color(const std::string& name, const std::string& keyword) const {
        if (const ObjectPtr texture = image("map_" + keyword, false)) return given(name, texture);
        return given(name, std::bit_cast<RgbColor>(per_channel(
                               decode_srgb, numbers(keyword, keyword == "kd" ? 0.5F : 0))));
    }

    Rgbf numbers(const std::string& keyword, float fallback) const {
        const auto line = lines_.find(keyword);
        if (line == lines_.end()) return Rgbf(fallback);
        std::vector<float> values;
        for (const std::string_view word : split(line->second.first, " \t")) {
            const std::optional<double> number = parse_number(word);
            if (!number) throw InputError(line->second.second, not_a_number(word));
            values.push_back(float(*number));
        }
        return values.size() >= 3 ? Rgbf(values[0], values[1], values[2])
                                  : Rgbf(values.empty() ? fallback : values[0]);
    }

    ObjectPtr image(const std::string& keyword, bool is_raw) const {
        const auto line = lines_.find(keyword);
        if (line == lines_.end()) return nullptr;
        const auto& [text, where] = line->second;
        if (text.starts_with('-'))
            in_.warn("leaves out the options of the image at " + where.prefix() + in_quotes(text));
        const std::optional<std::string> path = in_.file_beside(
            where, text.starts_with('-') ? text.substr(text.find_last_of(" \t") + 1) : text);
        return path ? make("texture", "bitmap", {given("filename", *path), given("raw", is_raw)})
                    : nullptr;
    }

    Argument given(const std::string& name, Value value) const {
        return {{.name = name, .value = std::move(value), .where = where_}, nullptr, "", true};
    }
    Argument given(const std::string& name, ObjectPtr object) const {
        return {{.name = name, .value = NodeId(), .where = where_}, std::move(object)};
    }

    ObjectPtr make(const char* tag, const char* type, std::vector<Argument> arguments) const {
        return in_.build_part(*find_plugin(tag, type), std::move(arguments), where_);
    }

    const Parameters& in_;
    Location where_;
    std::map<std::string, std::pair<std::string, Location>> lines_;
};

}  // namespace

std::map<std::string, MaterialPtr> read_material_libraries(const Parameters& in,
                                                           const std::string& obj_path,
                                                           const std::vector<std::string>& names) {
    std::vector<std::pair<std::string, MtlEntry>> entries;
    for (const std::string& name : names) {
        const std::optional<std::string> path = in.file_beside({obj_path}, name);
        if (!path) continue;
        const std::string text = read_text_file(*path);
        Location where{*path, 0, 1};
        for (size_t start = 0; start < text.size();
             start = std::min(text.find('\n', start), text.size()) + 1) {
            std::string_view line =
                std::string_view(text).substr(start, text.find_first_of("#\n", start) - start);
            ++where.line;
            const std::string_view keyword = take_word(line);
            if (keyword == "newmtl") entries.emplace_back(trimmed(line), MtlEntry(in, where));
            if (!entries.empty()) entries.back().second.add(keyword, trimmed(line), where);
        }
    }
    std::map<std::string, MaterialPtr> materials;
    for (const auto& [name, entry] : entries) materials[name] = entry.build();
    return materials;
}

}  // namespace scrim

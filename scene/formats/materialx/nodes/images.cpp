// The nodes that read image files, each through a `bitmap`.
#include "core/io/frame_name.h"
#include "core/io/text.h"
#include "scene/compile/plugins.h"
#include "scene/formats/materialx/nodes/nodes.h"

namespace scrim::materialx {
namespace {

/// The image that one input of a node names.
class ImageFile {
public:
    ImageFile(NodeInputs& in, const std::string& input) : in_(in), name_(in.text(input)) {
        if (name_.empty()) return;
        const Input& given = *in.node().find(input);
        file_ = *in.translator().network().origin_of(&given);
        if (!given.color_space.empty()) file_.color_space = given.color_space;
        folders_ = in.translator().network().folders;
        folders_.insert(folders_.begin(), folder_of(file_.where.file));
        if (name_.find(udim_mark) != std::string::npos) return;
        const std::optional<std::string> path = parameters().file_in(folders_, name_);
        if (!path)
            in.warn(input, "cannot find " + in_quotes(name_) + ", so its default is used",
                    Code::bad_file);
        name_ = path.value_or("");
    }

    void set_color_space(const std::string& name) { file_.color_space = name; }

    /// In place of the fallback, around an image that is not continued.
    void set_border(const Expression& value) { border_ = value; }

    /// As many channels as `fallback` has. It fills in for the image, and around it.
    Expression operator()(const Expression& texcoord, const Expression& fallback, bool is_color,
                          const std::array<std::string, 2>& wraps = {"repeat", "repeat"}) const {
        const bool is_nearest = in_.choice("filtertype", {"linear", "closest", "cubic"}) == 1;
        if (name_.empty()) return fallback;
        Settings settings{{"filename", name_}};
        if (is_nearest) settings["filter_type"] = "nearest";
        Expression is_inside = 1;
        for (int axis = 0; axis < 2 && name_.find(udim_mark) == std::string::npos; ++axis) {
            settings[axis == 0 ? "wrap_mode_u" : "wrap_mode_v"] =
                wraps[axis].empty() ? "clamp" : wraps[axis];
            if (wraps[axis].empty())
                is_inside = is_inside * is_at_least(0.5F, abs(texcoord[axis] - 0.5F));
        }
        const Expression uv{texcoord[0], 1 - texcoord[1]};
        const Expression value{color(settings, uv, is_color),
                               fallback.size() == 4 ? alpha(settings, uv) : 1};
        return choose(is_inside, value.first(fallback.size()), border_.value_or(fallback));
    }

private:
    using Settings = std::map<std::string, Value>;

    /// A colour in no space goes by its file, as a `bitmap` does.
    Expression color(Settings settings, const Expression& uv, bool is_color) const {
        const std::optional<ColorSpace> space =
            is_color ? in_.translator().color_space_of(file_) : ColorSpace();
        if (!space) return look_up(settings, uv);
        if (!space->name_in_config.empty()) {
            settings["color_space"] = space->name_in_config;
        } else if (space->gamma == 1) {
            settings["raw"] = true;
        } else {
            settings["gamma"] = double(space->gamma);
        }
        return space->after_curve(look_up(settings, uv));
    }

    /// Any other fault than a lack of alpha has been raised for the colour.
    Expression alpha(Settings settings, const Expression& uv) const try {
        settings["channel"] = "a";
        return look_up(settings, uv)[0];
    } catch (const InputError&) {
        return 1;
    }

    Expression look_up(const Settings& settings, const Expression& uv) const {
        std::vector<Argument> arguments;
        std::string key = "image";
        for (const auto& [name, value] : settings) {
            const Property setting{
                .name = name, .value = value, .where = file_.where, .folders = folders_};
            arguments.push_back({setting});
            key += "\n" + name;
            if (const auto* text = std::get_if<std::string>(&value)) key += *text;
            if (const auto* number = std::get_if<double>(&value)) key += std::to_string(*number);
        }
        const auto open = [&] {
            return std::static_pointer_cast<const Texture>(
                parameters().build_part(*find_plugin("texture", "bitmap"), arguments, file_.where));
        };
        return in_.graph().look_up(key + "\n" + folders_[0], open, uv);
    }

    Parameters& parameters() const { return in_.translator().parameters(); }

    NodeInputs& in_;
    std::string name_;  // Empty if there is no image.
    Input file_;
    Folders folders_;
    std::optional<Expression> border_;
};

/// As `bitmap` names it, or empty if the image is not continued.
std::string read_wrap(NodeInputs& in, std::string_view name) {
    const std::vector<std::string> modes{"periodic", "repeat", "clamp",      "mirror",
                                         "constant", "black",  "useMetadata"};
    const int mode = in.choice(name, modes);
    return mode < 4 ? modes[std::max(mode, 1)] : "";
}

std::array<std::string, 2> read_wraps(NodeInputs& in) {
    return {read_wrap(in, "uaddressmode"), read_wrap(in, "vaddressmode")};
}

/// The offset and the action at the end mean nothing without a range.
void warn_about_parts(NodeInputs& in, std::initializer_list<std::string> layers) {
    for (const std::string& name : layers) {
        if (!in.text(name).empty()) in.warn(name, "is not followed");
    }
    if (!in.text("framerange").empty()) in.warn("framerange", "is not followed");
    in.ignore("frameoffset");
    in.ignore("frameendaction");
}

Expression read_default(NodeInputs& in) { return in("default", 0).first(std::min(in.width(), 4)); }

Expression image(NodeInputs& in) {
    warn_about_parts(in, {"layer"});
    return ImageFile(in, "file")(read_texcoord(in), read_default(in), is_color(in.node().type),
                                 read_wraps(in));
}

Expression tiled_image(NodeInputs& in) {
    warn_about_parts(in, {});
    const Expression at = (read_texcoord(in) * in("uvtiling", {1, 1}) - in("uvoffset", {0, 0})) *
                          (in("realworldtilesize", {1, 1}) / in("realworldimagesize", {1, 1}));
    return ImageFile(in, "file")(at, read_default(in), is_color(in.node().type));
}

Expression triplanar(NodeInputs& in) {
    warn_about_parts(in, {"layerx", "layery", "layerz"});
    const Expression p = read_position(in);
    const int up = in.integer("upaxis", 2);
    const std::array planes{up == 2 ? Expression{p[1], p[2]} : Expression{p[2], p[1]},
                            up == 0 ? Expression{p[2], p[0]} : Expression{p[0], p[2]},
                            up == 0 ? Expression{-p[1], p[0]} : Expression{p[0], p[1]}};
    const Expression weights =
        pow(abs(normalize(read_object_normal(in))), 1 / clamp(in.number("blend", 1), 0.03F));
    Expression sum = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const ImageFile file(in, std::string("file") + "xyz"[axis]);
        sum = sum + file(planes[axis], read_default(in), is_color(in.node().type)) * weights[axis];
    }
    return sum / dot(weights, 1);
}

Expression usd_texture(NodeInputs& in) {
    ImageFile file(in, "file");
    file.set_border(0);
    const int space = in.choice("sourceColorSpace", {"auto", "raw", "sRGB"});
    if (space > 0) file.set_color_space(space == 1 ? "raw" : "srgb_texture");
    const int output = in.output({"r", "g", "b", "a", "rgb", "rgba"});
    const int width = output == 3 || output == 5 ? 4 : 3;
    const Expression texel =
        file(read_texcoord(in, "st"), in("fallback", {0, 0, 0, 1}).first(width), true,
             {read_wrap(in, "wrapS"), read_wrap(in, "wrapT")});
    const Expression value =
        texel * in("scale", {1, 1, 1, 1}).first(width) + in("bias", {0, 0, 0, 0}).first(width);
    return output < 4 ? value[output] : value;
}

/// glTF's texture transform, whose v runs down from the top left.
Expression gltf_texel(NodeInputs& in, const Expression& fallback, bool is_color) {
    const Placement placement{in("pivot", {0, 1}), 1 / in("scale", {1, 1}), -in.number("rotate", 0),
                              in("offset", {0, 0}) * Expression{-1, 1},
                              in.number("operationorder", 0)};
    return ImageFile(in, "file")(placement(read_texcoord(in)), fallback, is_color, read_wraps(in));
}

Expression gltf_color(NodeInputs& in) {
    const bool is_alpha = in.output({"outcolor", "outa"}) == 1;
    const int width = is_alpha ? 4 : 3;
    const Expression factor = in("color", {1, 1, 1, 1}) * in("geomcolor", {1, 1, 1, 1});
    const Expression color =
        gltf_texel(in, in("default", {0, 0, 0, 0}).first(width), true) * factor.first(width);
    return is_alpha ? color[3] : color;
}

Expression gltf_normal(NodeInputs& in) {
    const Expression code = gltf_texel(in, in("default", {0.5F, 0.5F, 1}), false);
    return normalize(world_normal(in.graph(), 2 * code - 1));
}

Expression gltf_film_thickness(NodeInputs& in) {
    return lerp(in.number("thicknessMin", 100), in.number("thicknessMax", 400),
                gltf_texel(in, in("default", {0, 0, 0}), false)[1]);
}

Expression gltf_anisotropy(NodeInputs& in) {
    const Expression code = gltf_texel(in, in("default", {1, 0.5F, 1}), false);
    const Expression both{
        in.number("anisotropy_strength", 1) * code[2],
        in.number("anisotropy_rotation", 0) + atan2(2 * code[1] - 1, 2 * code[0] - 1)};
    return both[in.output({"anisotropy_strength_out", "anisotropy_rotation_out"})];
}

constexpr auto image_table = std::to_array<NodeType>({
    {"image", image},
    {"tiledimage", tiled_image},
    {"triplanarprojection", triplanar},
    {"UsdUVTexture", usd_texture},
    {"gltf_image",
     [](NodeInputs& in) {
         return gltf_texel(in, read_default(in), is_color(in.node().type)) * in("factor", 1);
     }},
    {"gltf_colorimage", gltf_color},
    {"gltf_normalmap", gltf_normal},
    {"gltf_iridescence_thickness", gltf_film_thickness},
    {"gltf_anisotropy_image", gltf_anisotropy},
});

}  // namespace

NodeTypes image_nodes() { return image_table; }

}  // namespace scrim::materialx

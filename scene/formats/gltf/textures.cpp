#include "scene/formats/gltf/textures.h"

#include "core/image/embedded.h"

namespace scrim::gltf {
namespace {

std::string wrap_mode(const Json& mode) {
    constexpr size_t repeat = 10497, clamp_to_edge = 33071, mirrored_repeat = 33648;
    const size_t given = mode.count(repeat);
    if (given != repeat && given != clamp_to_edge && given != mirrored_repeat)
        mode.fail("is no mode of wrapping");
    return given == repeat ? "repeat" : given == clamp_to_edge ? "clamp" : "mirror";
}

Matrix uv_transform(const Json& given) {
    const std::vector<float> offset = given["offset"].numbers({0, 0}),
                             scale = given["scale"].numbers({1, 1});
    const float angle = given["rotation"].number(0), sin = std::sin(angle), cos = std::cos(angle);
    return {{{{scale[0] * cos, scale[1] * sin, 0, offset[0]},
              {-scale[0] * sin, scale[1] * cos, 0, offset[1]},
              {0, 0, 1, 0}}}};
}

}  // namespace

size_t uv_set_of(const Json& info) {
    return info.extension("KHR_texture_transform")["texCoord"].count(info["texCoord"].count(0));
}

const Textures::EncodedImage& Textures::image_at(const Json& index) {
    const Json image = index.item_of(document_["images"]);
    if (const auto found = images_.find(index.count()); found != images_.end())
        return found->second;
    // Exporters repeat an image for each material that has it.
    const std::string key =
        image["uri"] ? image["uri"].text() : "#" + std::to_string(image["bufferView"].count());
    const auto [place, is_new] = first_images_.try_emplace(key, index.count());
    if (!is_new) return images_.emplace(index.count(), images_.at(place->second)).first->second;
    std::string bytes = image["uri"] ? document_.contents_of(image["uri"])
                                     : std::string(document_.view(image["bufferView"]).bytes);
    document_.reserve(double(bytes.size()), image);
    ImageHeader header;
    try {
        header = inspect_embedded_image(bytes);
    } catch (const std::runtime_error& error) {
        throw InputError(image.where(), std::string("cannot read the image: ") + error.what(),
                         Code::bad_file);
    }
    if (std::max(header.width, header.height) > max_image_side)
        image.fail("has " + std::to_string(header.width) + "x" + std::to_string(header.height) +
                   " pixels, and no side may be above " + std::to_string(max_image_side));
    return images_
        .emplace(index.count(),
                 EncodedImage{Array::of_bytes(std::move(bytes)), index.count(),
                              double(header.width) * header.height * (header.is_float ? 32 : 4),
                              header.has_alpha()})
        .first->second;
}

/// Nothing where the texture is white.
std::optional<NodeId> Textures::bitmap_for(const Map& map) {
    if (!map.info) return std::nullopt;
    const Json texture = map.info["index"].item_of(document_["textures"]);
    const Json webp = texture.extension("EXT_texture_webp")["source"];
    const Json source = webp ? webp : texture["source"];
    if (!source) {
        texture.warn("has no image that Scrim can read, and is taken as white", Code::bad_file);
        return std::nullopt;
    }
    const EncodedImage& image = image_at(source);
    const bool is_alpha = map.channel == "a";
    if (is_alpha && !image.has_alpha) return std::nullopt;

    constexpr size_t nearest = 9728;
    const Json sampler =
        texture["sampler"] ? texture["sampler"].item_of(document_["samplers"]) : texture["sampler"];
    const std::vector<std::string> settings{
        wrap_mode(sampler["wrapS"]), wrap_mode(sampler["wrapT"]),
        sampler["magFilter"].count(0) == nearest ? "nearest" : "bilinear",
        is_alpha       ? "a"
        : map.is_color ? "srgb"
                       : "raw"};
    const auto [entry, is_new] = bitmaps_.try_emplace({image.number, settings});
    if (!is_new) return entry->second;

    const Json given = source.item_of(document_["images"]);
    document_.reserve(image.decoded_bytes, given);
    const NodeId bitmap = entry->second = out_.add("texture", "bitmap", given.where());
    out_.set(bitmap, "encoded", image.bytes);
    for (size_t index = 0; const char* name : {"wrap_mode_u", "wrap_mode_v", "filter_type"})
        out_.set(bitmap, name, settings[index++]);
    if (is_alpha) out_.set(bitmap, "channel", "a");
    if (map.is_color && !is_alpha)
        out_.set(bitmap, "gamma", double{srgb_gamma});
    else
        out_.set(bitmap, "raw", true);
    return bitmap;
}

std::optional<NodeId> Textures::node_for(const Map& map, size_t own_uvs) {
    if (max_channel(square(map.factor)) == 0) return std::nullopt;
    const std::optional<NodeId> bitmap = bitmap_for(map);
    if (!bitmap && map.attribute.empty()) return std::nullopt;

    const NodeId node = out_.add("texture", "gltf_map", map.info.where());
    if (bitmap) out_.link(node, *bitmap);
    if (const Json placement = map.info.extension("KHR_texture_transform"))
        out_.set(node, "to_uv", uv_transform(placement));
    out_.set(node, "factor", std::bit_cast<RgbColor>(map.factor));
    out_.set(node, "offset", std::bit_cast<RgbColor>(map.offset));
    out_.set(node, "channel", map.channel == "a" ? "r" : map.channel);
    out_.set(node, "rec709", map.is_color);
    if (!map.attribute.empty()) out_.set(node, "attribute", map.attribute);
    if (map.cutoff) out_.set(node, "cutoff", double{*map.cutoff});
    if (!bitmap || uv_set_of(map.info) == own_uvs) return node;

    const NodeId remapped = out_.add("texture", "uv_set", map.info.where());
    out_.set(remapped, "name", uv_attribute(uv_set_of(map.info)));
    out_.link(remapped, node);
    return remapped;
}

}  // namespace scrim::gltf

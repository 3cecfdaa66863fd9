#pragma once

#include "scene/formats/gltf/document.h"
#include "scene/formats/node_writer.h"

namespace scrim::gltf {

/// One input of a material: some of a texture, times a factor. See `gltf_map`.
struct Map {
    Json info;  // It may be absent.
    Rgbf factor{1};
    std::string channel = "rgb";  // Also "a".
    bool is_color = false;        // In sRGB, and not plain numbers.
    Rgbf offset{0};
    std::string attribute;
    std::optional<float> cutoff;
};

/// The set of uvs that a texture is on.
size_t uv_set_of(const Json& info);

/// The attribute that holds one, unless it is a mesh's own uvs.
inline std::string uv_attribute(size_t set) { return "vertex_uv_" + std::to_string(set); }

/// Makes each image a `bitmap` once for each way that it is read. Members throw InputError.
class Textures {
public:
    static constexpr int max_image_side = 16384;

    Textures(Document& document, NodeWriter& out) : document_(document), out_(out) {}

    /// Nothing if it is constant. `own_uvs` is the set that meshes have as their own.
    std::optional<NodeId> node_for(const Map& map, size_t own_uvs);

private:
    struct EncodedImage {
        Array bytes;
        size_t number;  // Of the first image that has them.
        double decoded_bytes;
        bool has_alpha;
    };

    std::optional<NodeId> bitmap_for(const Map& map);
    const EncodedImage& image_at(const Json& index);

    Document& document_;
    NodeWriter& out_;
    std::map<size_t, EncodedImage> images_;
    std::map<std::string, size_t> first_images_;  // By URI or view.
    std::map<std::pair<size_t, std::vector<std::string>>, NodeId> bitmaps_;
};

}  // namespace scrim::gltf

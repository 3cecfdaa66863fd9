// Writing glTF files, and looking at them.
#pragma once

#include <nlohmann/json.hpp>

#include "scrim/scrim.h"
#include "tests/support/workspace.h"

namespace scrim {

using JsonValue = nlohmann::json;

/// Single quotes stand for double ones.
JsonValue json_of(std::string text);

template <class T>
std::string bytes_of(const std::vector<T>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

struct GltfFile {
    /// Each of these returns the index of what it adds.
    int add(const std::string& list, const JsonValue& item);
    int add(const std::string& list, const char* item) { return add(list, json_of(item)); }
    int view(const std::string& bytes);
    int floats(const std::vector<float>& values, int width);
    int shorts(const std::vector<uint16_t>& values, int width = 1);
    int texture(const std::string& image);

    /// From -1 to 1 in x and y, and facing +z. Its uv is (0, 0) at the top left.
    JsonValue square();
    int mesh(const JsonValue& primitive) { return add("meshes", {{"primitives", {primitive}}}); }

    /// A node with such a square of this material. Returns the primitive.
    JsonValue& add_card(const std::string& material, const std::string& node = "{}");

    /// One channel, in an animation of its own.
    void animate(int node, const std::string& path, const std::vector<float>& seconds,
                 const std::vector<float>& values, const std::string& interpolation = "LINEAR");

    /// Sets what a JSON pointer leads to.
    GltfFile with(const std::string& pointer, const std::string& value) const;

    std::string as_glb() const;
    std::string as_gltf(const std::string& buffer_uri) const;

    JsonValue json = json_of("{'asset': {'version': '2.0'}}");
    std::string binary;
};

/// A material that shows its base colour as it is. `base` is the inside of its
/// "pbrMetallicRoughness".
std::string unlit(const std::string& base = "", const std::string& more = "");

/// A white Lambertian one.
std::string chalk(const std::string& more = "");

/// Small, and with one of nearly everything.
GltfFile gltf_sample();

/// Looks down the z axis at x and y from -2 to 2, with 16 by 16 pixels.
std::string front_view(int samples = 16, const std::string& more = "");

/// A picture from `front_view`.
struct FrontPicture {
    /// The red, or another channel, of the pixel that holds this point.
    float at(float x, float y, int channel = 0) const;

    /// The integral of the red over the view, and its centroid.
    float total() const;
    Vec2f centroid() const;

    Image image;
    SceneInfo info;
};

/// Renders a scene of `body`. Throws if there is an error or a warning.
FrontPicture render_front(const Workspace& workspace, const std::string& body,
                          RenderSettings settings = {});

/// A `gltf` shape whose id is "asset". It writes the file.
std::string placed(const Workspace& workspace, const GltfFile& file, const std::string& body = "");

class GltfTest : public testing::Test {
protected:
    /// `body` is of its shape.
    FrontPicture look(const GltfFile& asset, const std::string& body = "",
                      std::optional<int> frame = {}) const {
        return render_front(workspace, front_view() + placed(workspace, asset, body),
                            {.frame = frame});
    }

    Workspace workspace;
    GltfFile file;
};

}  // namespace scrim

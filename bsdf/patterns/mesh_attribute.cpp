#include "bsdf/patterns/node.h"

namespace scrim {
namespace {

class MeshAttributeTexture final : public TextureNode {
public:
    explicit MeshAttributeTexture(Parameters& in)
        : name_(in.text("name", "", "Such as `vertex_color` or `face_weight`. Required.")),
          scale_(in.number("scale", 1, any_number, "A factor on it.")) {
        if (!name_.starts_with("vertex_") && !name_.starts_with("face_"))
            in.fail("name", R"(must start with "vertex_" or "face_")");
        in.needs().attributes.insert(name_);
    }

    Rgb color(const Surface& at) const override {
        return context_of(at).attribute(name_, at.position).value * scale_;
    }
    Rgbf average() const override { return Rgbf(0.5F * scale_); }

private:
    std::string name_;
    float scale_;
};

}  // namespace

extern const Plugin mesh_attribute_plugin{
    "texture", "mesh_attribute",
    "[Values](textures.md#mesh-attributes) that a mesh file gives its vertices or faces.",
    construct<MeshAttributeTexture>};

}  // namespace scrim

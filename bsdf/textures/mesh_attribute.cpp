#include "bsdf/textures/attribute_names.h"
#include "bsdf/textures/node.h"

namespace scrim {
namespace {

class MeshAttributeTexture final : public TextureNode {
public:
    MeshAttributeTexture(Parameters& in, std::string name, float scale)
        : name_(std::move(name)), scale_(scale) {
        require_attribute(in, name_);
    }

    Rgb color(const Surface& at) const override {
        return context_of(at).attribute(name_, at.position).value * scale_;
    }
    Rgbf average() const override { return Rgbf(0.5F * scale_); }

private:
    std::string name_;
    float scale_;
};

ObjectPtr make_mesh_attribute(Parameters& in) {
    const std::string name =
        in.text("name", "", "Such as `vertex_color` or `face_weight`. Required.");
    return std::make_shared<MeshAttributeTexture>(
        in, name, in.number("scale", 1, any_number, "A factor on it."));
}

}  // namespace

extern const Plugin mesh_attribute_plugin{
    "texture", "mesh_attribute",
    "[Values](textures.md#mesh-attributes) of a mesh, a strand or an instance.",
    make_mesh_attribute};
extern const Plugin vertex_colors_plugin{
    "texture", "vertexcolors", "Mitsuba 0.x's name for the attribute `vertex_color`.",
    [](Parameters& in) -> ObjectPtr {
        return std::make_shared<MeshAttributeTexture>(in, "vertex_color", 1);
    }};

}  // namespace scrim

#include "bsdf/textures/attribute_names.h"
#include "bsdf/textures/node.h"

namespace scrim {
namespace {

class UvSet final : public Texture {
public:
    explicit UvSet(Parameters& in)
        : name_(in.text(
              "name", "",
              "An attribute whose first two numbers are u and v, such as `scalp_uv`. Required.")),
          inner_(in.child<Texture>("texture", "What is laid out by them.")) {
        if (!inner_) in.fail("needs a nested <texture>");
        require_attribute(in, name_);
        in.needs().missing_tiles.clear();  // Shapes would look for them by their own uvs.
    }

    Rgb color(const Surface& at) const override { return inner_->color(remapped(at).surface); }
    Float scalar(const Surface& at) const override { return inner_->scalar(remapped(at).surface); }
    Vec2 gradient(const Surface& at) const override {
        const auto [surface, by_u, by_v] = remapped(at);
        const Vec2 slope = inner_->gradient(surface);
        return {slope.x * by_u.x + slope.y * by_u.y, slope.x * by_v.x + slope.y * by_v.y};
    }
    Rgbf average() const override { return inner_->average(); }
    float aspect() const override { return inner_->aspect(); }
    bool is_decoded() const override { return inner_->is_decoded(); }

private:
    struct Remapped {
        Surface surface;
        Vec2 by_u, by_v;  // How the new uv changes with the old.
    };

    /// An attribute is linear over the plane of a face, so a step of any length gives its slope.
    Remapped remapped(const Surface& at) const {
        const auto uv_at = [&](const Vec3& position) {
            return as_vector(context_of(at).attribute(name_, position).value).xy();
        };
        Surface surface = at;
        surface.uv = uv_at(at.position);
        const Vec2 by_u = uv_at(at.position + at.dp_du) - surface.uv,
                   by_v = uv_at(at.position + at.dp_dv) - surface.uv;
        const Float scale = 1 / (by_u.x * by_v.y - by_u.y * by_v.x);
        // Where the set does not change, as along a strand, nothing is to be filtered.
        const Mask changes = is_finite(scale);
        surface.dp_du = where(changes, (at.dp_du * by_v.y - at.dp_dv * by_u.y) * scale);
        surface.dp_dv = where(changes, (at.dp_dv * by_u.x - at.dp_du * by_v.x) * scale);
        return {surface, by_u, by_v};
    }

    std::string name_;
    TexturePtr inner_;
};

}  // namespace

extern const Plugin uv_set_plugin{"texture", "uv_set",
                                  "A texture on [another set of uvs](geometry.md#attributes).",
                                  construct<UvSet>};

}  // namespace scrim

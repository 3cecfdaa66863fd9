// What glTF's materials do with their images, on the way to `openpbr`.
#include "bsdf/materials/openpbr/gltf_anisotropy.h"
#include "bsdf/textures/attribute_names.h"
#include "bsdf/textures/node.h"

namespace scrim {
namespace {

class GltfMap final : public TextureNode {
public:
    explicit GltfMap(Parameters& in)
        : image_(in.child<Texture>("texture", "By default white.")),
          to_uv_(in.transform("to_uv", "Applied to the surface's uv before the look-up.")),
          moves_uv_(in.has("to_uv")),
          factor_(in.color("factor", Rgbf(1), ColorUse::any_values, "Multiplies the texture.")),
          attribute_(in.text("attribute", "", "So does this, on the meshes that have it.")),
          channel_(in.choice<Channel>(
              "channel", {"rgb", "r", "g", "b", "largest", "normalized", "angle"},
              "What is taken of the product. `normalized` divides by the largest channel. `angle` "
              "is that of the direction (2r - 1, 2g - 1), in turns.")),
          offset_(in.color("offset", Rgbf(0), ColorUse::any_values, "Added after that.")),
          cutoff_(in.optional_number("cutoff", any_number,
                                     "Gives 1 where the result is at least this, and else 0.")) {
        if (!attribute_.empty()) in.needs().optional.insert(attribute_);
        const bool is_rec709 =
            in.flag("rec709", false, "Convert the product from Rec. 709 to the working space.");
        if (!is_rec709 || in.working_space().chromaticities().value_or(rec709) == rec709) return;
        const auto column = [&](const Rgbf& primary) {
            return as_vector(in.working_space().from_rec709(primary));
        };
        to_working_space_ = {column({1, 0, 0}), column({0, 1, 0}), column({0, 0, 1})};
    }

    Rgb color(const Surface& at) const override {
        Rgb product = image_ ? look_up(at) : Rgb(1);
        if (!attribute_.empty()) {
            const auto [value, is_there] = context_of(at).attribute(attribute_, at.position);
            product *= select(is_there, value, Rgb(1));
        }
        const Rgb value = finished(product);
        return cutoff_ ? Rgb(where(value.r >= *cutoff_, Float(1))) : value;
    }
    Float scalar(const Surface& at) const override {
        return channel_ == Channel::rgb ? luminance(color(at)) : color(at).r;
    }
    Rgbf average() const override {
        return lane_of(finished(Rgb(image_ ? image_->average() : Rgbf(1))), 0);
    }
    bool fades() const override { return image_ && image_->fades(); }
    bool is_decoded() const override { return image_ && image_->is_decoded(); }

private:
    enum class Channel { rgb, r, g, b, largest, normalized, angle };

    Rgb look_up(const Surface& at) const {
        if (!moves_uv_) return image_->color(at);
        Surface moved = at;
        moved.uv = to_uv_.lanes().point({at.uv.x, at.uv.y, 0}).xy();
        return image_->color(moved);
    }

    Rgb finished(Rgb product) const {
        product *= factor_;
        if (to_working_space_)
            product = as_rgb(to_working_space_->lanes().vector(as_vector(product)));
        return channel_of(product) + Rgb(offset_);
    }

    Rgb channel_of(const Rgb& color) const {
        switch (channel_) {
            case Channel::r:
                return Rgb(color.r);
            case Channel::g:
                return Rgb(color.g);
            case Channel::b:
                return Rgb(color.b);
            case Channel::largest:
                return Rgb(max_channel(color));
            case Channel::normalized:
                return color / max(max_channel(color), 1e-20F);
            case Channel::angle:
                return Rgb(atan2(2 * color.g - 1, 2 * color.r - 1) * (0.5F * inv_pi));
            default:
                return color;
        }
    }

    TexturePtr image_;
    Transform to_uv_;
    bool moves_uv_;
    Rgbf factor_;
    std::string attribute_;
    Channel channel_;
    Rgbf offset_;
    std::optional<float> cutoff_;
    std::optional<Transform> to_working_space_;
};

class GltfAnisotropy final : public TextureNode {
public:
    explicit GltfAnisotropy(Parameters& in)
        : roughness_(in, "roughness", 1, unit_range, "glTF's roughness."),
          strength_(in, "strength", 0, unit_range, "glTF's strength of anisotropy."),
          gives_roughness_(in.choice("output", "roughness", {"roughness", "anisotropy"},
                                     "Which of OpenPBR's two it gives.") == 0) {}

    Rgb color(const Surface& at) const override {
        const auto [roughness, anisotropy] = from_gltf_anisotropy(roughness_(at), strength_(at));
        return Rgb(gives_roughness_ ? roughness : anisotropy);
    }
    bool fades() const override { return false; }

private:
    ScalarInput roughness_, strength_;
    bool gives_roughness_;
};

}  // namespace

extern const Plugin gltf_map_plugin{"texture", "gltf_map",
                                    "An image as a [glTF](assets.md) material reads it.",
                                    construct<GltfMap>};
extern const Plugin gltf_anisotropy_plugin{"texture", "gltf_anisotropy",
                                           "OpenPBR's roughness or its anisotropy, from glTF's.",
                                           construct<GltfAnisotropy>};

}  // namespace scrim

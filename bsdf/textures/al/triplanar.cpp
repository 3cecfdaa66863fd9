#include "bsdf/textures/al/blocks.h"
#include "bsdf/textures/encoding.h"
#include "bsdf/textures/filtered_color.h"
#include "bsdf/textures/noise/lattice.h"
#include "bsdf/textures/noise/noise.h"

namespace scrim {
namespace {

/// How the image lies in one of the three planes.
struct Plane {
    Plane(Parameters& in, const std::string& axis)
        : scale(in, "scale" + axis, 1, positive,
                "The size of the image as seen along " + axis + "."),
          offset(in, "offset" + axis, 0, any_number, "Shifts it."),
          degrees(in, "rot" + axis, 0, any_number, "Turns it, in degrees."),
          jitter(in, "rotjitter" + axis, 1, unit_range,
                 "How far each cell's copy may turn, in half turns.") {}

    ScalarInput scale, offset, degrees, jitter;
};

class AlTriplanar final : public TextureNode {
public:
    explicit AlTriplanar(Parameters& in)
        : under_(
              read_values(in, "input", Rgbf(0), "What shows where the image's alpha is below 1.")),
          space_(in),
          is_faceted_(
              in.choice("normal", "Geometric", {"Geometric", "Smooth", "SmoothNoBump"},
                        "The normal that picks the planes. Neither smooth one has a bump.") == 0),
          softness_(in, "blend_softness", 0.1F, unit_range, "How widely the planes blend."),
          has_cells_(in.choice("tiling", "regular", {"regular", "cellnoise"},
                               "`cellnoise` puts a turned copy in each of Worley's cells.") == 1),
          cell_softness_(in, "cell_softness", 0.1F, unit_range, "How widely those blend."),
          blur_(std::exp2(float(in.integer("mip_map_bias", 0, {-30, 30},
                                           "Blurs a cached image by this many levels more.")))),
          planes_{Plane(in, "x"), Plane(in, "y"), Plane(in, "z")} {
        const Encoding encoding = read_encoding(in);
        const std::string path = in.file("texture", "The image.");
        in.loading("texture", [&] {
            image_ = open_image_map(in.context(), path, encoding, {});
            if (image_->header().has_alpha())
                alpha_ = open_image_map(in.context(), path, {.only_channel = 3}, {});
        });
        warn_about_image(in, "texture", image_->header());
        if (!image_->filters()) in.note_idle({"mip_map_bias"}, "its image has no MIP map");
        if (!alpha_) in.note_idle({"input"}, "its image has no alpha");
        if (!has_cells_)
            in.note_idle({"cell_softness", "rotjitterx", "rotjittery", "rotjitterz"},
                         "its tiling is regular");
    }

    Rgb color(const Surface& at) const override {
        const PatternSpace::Spot spot = space_(at);
        const Vec3 normal = abs(space_.normal_of(at, is_faceted_ ? at.normal : at.shading_normal));
        const Float least = 0.5F * (1 - softness_(at));
        const Vec3 weights = max(normal - Vec3(least, least, least), {0, 0, 0});
        if (!has_cells_) return projected(at, spot, weights, 0);

        const auto cells = nearest_cell_points(spot.point, 1, 3);
        const Float softness = max(cell_softness_(at), 1e-5F);
        Rgb sum(0);
        Float total = 0;
        for (const CellPoint& cell : cells) {
            const Float weight = max(softness - (cell.distance - cells[0].distance), 0);
            if (none(weight > 0)) continue;
            sum += projected(at, {(spot.point - cell.position) * 0.75F, spot.width * 0.75F},
                             weights, to_unit_interval(cell.bits) - 0.5F) *
                   weight;
            total += weight;
        }
        return sum / total;
    }

    bool is_decoded() const override { return image_->header().is_converted; }

private:
    Rgb over(const Rgb& texel, Float alpha, const Rgb& under) const {
        return image_->header().is_premultiplied ? texel + under * (1 - alpha)
                                                 : mix(under, texel, alpha);
    }

    Rgb projected(const Surface& at, const PatternSpace::Spot& spot, const Vec3& weights,
                  Float random_turns) const {
        const auto& [x, y, z] = spot.point;
        const std::array<Vec2, 3> places{{{z, y}, {x, z}, {x, y}}};
        // So that the three do not mirror each other where they meet.
        constexpr std::array<float, 3> built_in_shifts{0.37F, 0.71F, 0};
        const std::array shares{weights.x, weights.y, weights.z};
        Rgb sum(0);
        for (size_t axis = 0; axis < 3; ++axis) {
            if (none(shares[axis] > 0)) continue;
            const Plane& plane = planes_[axis];
            const Float offset = plane.offset(at), shrink = 1 / plane.scale(at);
            const Vec2 p = (places[axis] + Vec2{offset, offset}) * shrink;
            const auto [sin, cos] =
                sin_cos_turns(plane.degrees(at) / 360 + random_turns * plane.jitter(at));
            const float shift = has_cells_ ? 0.5F : built_in_shifts[axis];
            const Vec2 uv{cos * p.x - sin * p.y + shift, -(sin * p.x + cos * p.y + shift)};
            const Float width = spot.width * shrink * blur_;
            const Rgb texel = filtered_color(*image_, uv, width, at);
            sum += (alpha_ ? over(texel, alpha_->color(uv, width).r, under_(at)) : texel) *
                   shares[axis];
        }
        return sum / (weights.x + weights.y + weights.z);
    }

    ColorInput under_;
    PatternSpace space_;
    bool is_faceted_;
    ScalarInput softness_;
    bool has_cells_;
    ScalarInput cell_softness_;
    float blur_;
    std::array<Plane, 3> planes_;
    std::unique_ptr<const ImageMap> image_, alpha_;
};

}  // namespace

extern const Plugin al_triplanar_plugin{
    "texture", "al_triplanar",
    "One image, projected along three axes onto a shape that needs no uv.", construct<AlTriplanar>};

}  // namespace scrim

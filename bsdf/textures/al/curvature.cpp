#include "bsdf/textures/al/blocks.h"
#include "core/sampling/sobol.h"
#include "core/sampling/warp.h"

namespace scrim {
namespace {

class AlCurvature final : public TextureNode {
public:
    explicit AlCurvature(Parameters& in)
        : side_(in.choice("mode", "positive", {"positive", "negative"},
                          "Whether it finds convex or concave parts.") == 0
                    ? 1
                    : -1),
          probes_(
              square(in.integer("samples", 3, {1, 10}, "It traces the square of this many rays."))),
          radius_(in, "sample_radius", 1, positive, "How far around it looks, in scene units."),
          palette_(in) {}

    /// Fits a sphere to nearby points and their normals (Guennebaud and Gross 2007).
    Rgb color(const Surface& at) const override {
        const Float radius = radius_(at);
        const Frame frame = Frame::around(at.shading_normal);
        const UInt seed = hash(std::bit_cast<UInt>(at.position.x + at.position.z),
                               std::bit_cast<UInt>(at.position.y));

        // Sums over offsets from the hit, in radii. The hit itself weighs 1.
        Float weights = 1, squares = 0, products = 0;
        Vec3 offsets{0, 0, 0}, normals = at.shading_normal;
        for (int probe = 0; probe < probes_; ++probe) {
            const auto [position, normal, is_found] = context_of(at).probe(
                chord(at.position, frame, radius, probe, Sobol(seed, probe).draw_2d(0)));
            const Vec3 offset = where(is_found, (position - at.position) / radius);
            const Float weight = where(is_found, square(max(1 - squared_length(offset), 0)));
            weights += weight;
            offsets += offset * weight;
            normals += normal * weight;
            squares += squared_length(offset) * weight;
            products += dot(offset, normal) * weight;
        }
        const Float variance = squares - squared_length(offsets) / weights;
        const Float covariance = products - dot(offsets, normals) / weights;
        return palette_(
            where(variance > 1e-12F, max(0.5F * side_ * covariance / (variance * radius), 0)), at);
    }

private:
    /// Half of them run along the normal. The rest find the sides of sharp edges.
    static Ray chord(const Vec3& centre, const Frame& frame, Float radius, int number,
                     const Vec2& u) {
        const Vec3 way = number % 2 == 0
                             ? -frame.normal
                             : frame.to_world(spherical_direction(1, 0, fract(u.x * 64)));
        const Vec2 disk = square_to_disk(u);
        const Float half = safe_sqrt(1 - square(disk.x) - square(disk.y));
        return {centre + Frame::around(way).to_world({disk.x, disk.y, -half}) * radius, way,
                2 * half * radius};
    }

    float side_;
    int probes_;
    ScalarInput radius_;
    Palette palette_;
};

}  // namespace

extern const Plugin al_curvature_plugin{"texture", "al_curvature",
                                        "Half the mean curvature nearby: 1 / 2r on a sphere.",
                                        construct<AlCurvature>};

}  // namespace scrim

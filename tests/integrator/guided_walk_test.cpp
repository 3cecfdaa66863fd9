#include "bsdf/lobes/bssrdf.h"
#include "core/sampling/warp.h"
#include "tests/support/blocks.h"

namespace scrim {
namespace {

/// A plate of skin from -2 to 2 in x and y, whose top is at z = 0. An 8 by 8 picture looks down on
/// the corner where both are above 1.
struct Plate {
    float thickness;
    Vec3f to_sun;
    bool stands_on_floor = false;

    static constexpr float radius = 1.5F, floor_albedo = 0.9F;
    static inline const Rgbf albedo{0.85F, 0.5F, 0.25F}, tint{1, 0.5F, 0.3F};

    std::string scene() const {
        const std::string skin =
            al_surface(no_coat + rgb("diffuse_color", "0.85, 0.5, 0.25") + number("sss_mix", 1) +
                       text("sss_mode", "random_walk") + number("sss_radius", radius) +
                       rgb("sss_radius_color", "1, 0.5, 0.3"));
        const std::string view =
            to_world(
                "<scale value='0.5'/><lookat origin='1.5,1.5,5' target='1.5,1.5,0' up='0,1,0'/>") +
            film(8, 8) + plugin("sampler", "independent", integer("sample_count", 256));
        return path_tracer(2) + plugin("sensor", "orthographic", view) +
               emitter("directional",
                       "<vector name='direction' value='" + format_number(-to_sun.x) + "," +
                           format_number(-to_sun.y) + "," + format_number(-to_sun.z) + "'/>") +
               block(-thickness, 0, skin, 2) +
               (stands_on_floor ? sheet_at(-thickness, grey_paint(floor_albedo)) : "");
    }

    /// The light that plain walks bring to points on the top.
    Float walk_plainly(Vec3 position, Float extinction, Float scattering, Random& random) const {
        Vec3 direction = -square_to_cosine_hemisphere(random.next3().xy());
        Float light = 0;
        for (Mask is_inside = true; any(is_inside);) {
            const Vec3 walls(2 * sign(direction.x), 2 * sign(direction.y),
                             where(direction.z < 0, Float(-thickness)));
            const Vec3 gaps(abs((walls.x - position.x) / direction.x),
                            abs((walls.y - position.y) / direction.y),
                            abs((walls.z - position.z) / direction.z));
            const Float gap = min(min(gaps.x, gaps.y), gaps.z);
            const Float flight = -log(1 - random.next()) / extinction;
            const Vec3 normal(where(gap == gaps.x, sign(direction.x)),
                              where(gap == gaps.y, sign(direction.y)),
                              where(gap == gaps.z, sign(direction.z)));
            const Mask bounces = (flight >= gap) & (normal.z < 0) & stands_on_floor;
            const Mask leaves = (flight >= gap) & ~bounces;
            light +=
                where(is_inside & leaves, max(dot(normal, Vec3(normalize(to_sun))), 0) * inv_pi);
            is_inside &=
                ~leaves & (random.next() < select(bounces, floor_albedo, scattering / extinction));
            position += direction * min(flight, gap);
            const Vec2 u = random.next3().xy();
            direction = select(bounces, square_to_cosine_hemisphere(u), square_to_sphere(u));
        }
        return light;
    }
};

class GuidedWalks : public testing::TestWithParam<Plate> {};

TEST_P(GuidedWalks, BringTheLightThatPlainWalksBring) {
    const Plate& plate = GetParam();
    const Rgb reach = Rgb(Plate::tint) * (Plate::radius * exponential_per_cubic_radius);
    const Coefficients medium =
        Bssrdf{Plate::albedo, {reach, reach, reach}, {1, 0, 0}, 0}.sample_medium(0);
    const std::array extinctions{medium.extinction.r, medium.extinction.g, medium.extinction.b};
    const std::array scatterings{medium.scattering.r, medium.scattering.g, medium.scattering.b};

    std::array<std::array<Estimate, 3>, 4> guided;
    Shot shot = Workspace().load(plate.scene());
    for (uint32_t seed = 0; seed < 24; ++seed) {
        shot.sensor.sampler.seed = seed;
        const Image image = render_image(shot);
        for (int channel = 0; channel < 3; ++channel) {
            std::array<double, 4> sums{};
            for (size_t pixel = 0; pixel < 64; ++pixel)
                sums[block_of(pixel, shot.sensor.film.frame, 2)] += image.pixel(pixel)[channel];
            for (int block = 0; block < 4; ++block) guided[block][channel].add(sums[block] / 16);
        }
    }

    Random random(1);
    for (int block = 0; block < 4; ++block) {
        const Vec3 corner(block % 2 == 0 ? 1.F : 1.5F, block < 2 ? 1.5F : 1.F, 0);
        for (int channel = 0; channel < 3; ++channel) {
            Estimate plain;
            for (int walks = 0; walks < 50'000; walks += lane_count) {
                const Vec3 entry = corner + Vec3(random.next(), random.next(), 0) * 0.5F;
                plain.add_lanes(
                    plate.walk_plainly(entry, extinctions[channel], scatterings[channel], random));
            }
            EXPECT_TRUE(guided[block][channel].agrees_with(plain, default_bias, 0.2, 12))
                << "in channel " << channel << " of block " << block;
        }
    }
}

INSTANTIATE_TEST_SUITE_P(ThickThinAndOnAFloor, GuidedWalks,
                         testing::Values(Plate{5, {1, 0.3F, 0.5F}}, Plate{0.3F, {0, 0.3F, -1}},
                                         Plate{0.3F, {1, 0.3F, 0.5F}, true}));

}  // namespace
}  // namespace scrim

// Tracking through clouds, against quadrature of their density.
#include "scene/media/heterogeneous_medium.h"

#include "scene/media/majorant_grid.h"
#include "tests/support/blocks.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

/// Blobs in empty space, an even slab, and a bright face that wraps to the other side. No size is a
/// whole number of blocks.
std::shared_ptr<VolumeFile> lumpy_voxels(int channels) {
    auto file = std::make_shared<VolumeFile>(VolumeFile{{45, 27, 70}, channels, {}, {}});
    for (int index = 0; index < 45 * 27 * 70; ++index) {
        const int x = index % 45, y = index / 45 % 27, z = index / (45 * 27);
        for (int channel = 0; channel < channels; ++channel) {
            const float lumps =
                std::sin(0.2F * float(x)) * std::cos(0.15F * float(z + 4 * channel));
            const float slab = z < 20 ? 0.3F + 0.1F * float(channel) : 0;
            file->values.push_back(y == 0 ? 3 : slab + std::max(3 * lumps - 2, 0.F));
        }
    }
    return file;
}

struct CloudCase {
    const char* name;
    int channels;
    Volume::Lookup lookup;
    Rgbf albedo;
};

class Cloud : public testing::TestWithParam<CloudCase> {
protected:
    static constexpr float scale = 6;

    /// A ray through points of the unit cube in each lane. Some run along an axis, some start
    /// outside, and some end inside.
    Ray rays(int seed) const {
        Random random(seed);
        const Vec3 from = random.next3() * 1.4F - Vec3(0.2F, 0.2F, 0.2F), to = random.next3();
        const Mask is_aligned = (lane_index() & 3) == 0;
        const Vec3 start = select(is_aligned, Vec3(to.x, from.y, to.z), from);
        const Vec3 way = box.lanes().vector(to - start);
        return {box.lanes().point(start), normalize(way), length(way) * (1 + random.next()), 0};
    }

    struct Truth {
        Rgb transmittance, scattered_near, scattered_far;  // In each half of the reach.
    };

    Truth integrate(const Ray& ray) const {
        constexpr int steps = 8000;
        const Vec2 span = density->span_of(ray);
        const Float step = max(span.y - span.x, 0) / steps;
        Rgb depth(0), near(0), far(0);
        for (int index = 0; index < steps; ++index) {
            const Float distance = span.x + step * (float(index) + 0.5F);
            const Rgb slice = (*density)(ray.origin + ray.direction * distance) * (scale * step);
            const Rgb scattered = slice * GetParam().albedo * fade(depth + slice * 0.5F);
            near += where(distance < ray.t_max / 2, scattered);
            far += where(distance >= ray.t_max / 2, scattered);
            depth += slice;
        }
        return {fade(depth), near, far};
    }

    static Rgb fade(const Rgb& depth) {
        return per_channel([](Float x) { return exp(-x); }, depth);
    }

    /// Turned, sheared and mirrored.
    const Transform box{{0.8F, 0.3F, 0}, {0, -0.6F, 0}, {0.2F, 0.1F, 1.1F}, {5, -2, 1}};
    const VolumePtr density =
        std::make_shared<Volume>(lumpy_voxels(GetParam().channels), box, GetParam().lookup);
    const HeterogeneousMedium medium{
        density, std::make_shared<Volume>(GetParam().albedo, std::nullopt), scale};
};

/// An estimate for each lane and channel.
class RayEstimates {
public:
    void add(const Rgb& values) {
        for (int lane = 0; lane < lane_count; ++lane) {
            const Rgbf value = lane_of(values, lane);
            estimates_[lane][0].add(value.r);
            estimates_[lane][1].add(value.g);
            estimates_[lane][2].add(value.b);
        }
    }

    void expect(const Rgb& truths, const char* what) const {
        constexpr double quadrature_error = 2e-3, precision = 0.06;
        for (int lane = 0; lane < lane_count; ++lane) {
            const auto truth = std::bit_cast<std::array<float, 3>>(lane_of(truths, lane));
            // As a difference, so that the precision is of all the light and not of a faint part.
            for (int channel = 0; channel < 3; ++channel)
                EXPECT_TRUE(estimates_[lane][channel]
                                .scaled(1, -truth[channel])
                                .agrees_with(0, quadrature_error, precision, 1000))
                    << what << " of ray " << lane << " in channel " << channel;
        }
    }

private:
    std::array<std::array<Estimate, 3>, lane_count> estimates_;
};

TEST_P(Cloud, DimsAndScattersAsItsIntegralSays) {
    for (int batch = 0; batch < 32 / lane_count; ++batch) {
        const Ray ray = rays(batch);
        RayEstimates shadow, passed, near, far;
        Random random(100 + batch);
        for (int sample = 0; sample < 12'000; ++sample) {
            const UInt seed = hash(UInt(sample), UInt(lane_index()));
            shadow.add(medium.transmittance(ray, seed, true));
            const auto flight = medium.fly(ray, Rgb(1, 0.8F, 0.6F), random.next(), seed, true);
            const Mask is_near = flight.distance < ray.t_max / 2;
            passed.add(where(~flight.scatters, flight.weight));
            near.add(where(flight.scatters & is_near, flight.weight));
            far.add(where(flight.scatters & ~is_near, flight.weight));
        }
        const Truth truth = integrate(ray);
        shadow.expect(truth.transmittance, "transmittance");
        passed.expect(truth.transmittance, "flights to the end");
        near.expect(truth.scattered_near, "near scattering");
        far.expect(truth.scattered_far, "far scattering");
    }
}

TEST_P(Cloud, StaysWithinTheBoundsOfEachLeaf) {
    const MajorantGrid grid(*density, 1);
    int outside = 0;
    for (int batch = 0; batch < 4000 / lane_count; ++batch) {
        const Ray ray = rays(batch);
        const Vec2 span = density->span_of(ray);
        const Vec3 entry = ray.origin + ray.direction * span.x;
        MajorantGrid::Traversal traversal(grid, entry, ray.direction);
        for (Float inside = 0; any(inside < span.y - span.x);) {
            const MajorantGrid::Leaf<Float> leaf = traversal.leaf();
            const Mask active = inside < span.y - span.x;
            const Float exit = traversal.exit_from(leaf);
            for (const float share : {0.01F, 0.5F, 0.99F}) {
                const Rgb value = (*density)(
                    entry + ray.direction * mix(inside, min(exit, span.y - span.x), share));
                outside += count(active & ((min_channel(value) < leaf.minorant - 1e-3F) |
                                           (max_channel(value) > leaf.majorant + 1e-3F)));
            }
            traversal.leave(leaf, exit, active);
            inside = select(active, exit, inside);
        }
    }
    EXPECT_EQ(outside, 0);
}

// Clouds that overlap fly twice, and rely on this.
TEST_P(Cloud, ScattersAtTheSamePlaceWithFewerLanesAndLessReach) {
    Random random(1);
    for (int batch = 0; batch < 200; ++batch) {
        Ray ray = rays(batch);
        const Float u = random.next();
        const auto first = medium.fly(ray, Rgb(1), u, batch, true);
        const Mask again = first.scatters & (random.next() < 0.5F);
        ray.t_max = first.distance * (1 + rounding_error);
        const auto second = medium.fly(ray, Rgb(1), u, batch, again);
        ASSERT_TRUE(none(again & (~second.scatters | (second.distance != first.distance))));
        ASSERT_TRUE(all(is_black(second.weight - select(again, first.weight, Rgb(1)))));
    }
}

INSTANTIATE_TEST_SUITE_P(
    Lookups, Cloud,
    testing::Values(
        CloudCase{"Grey", 1, {}, Rgbf(1)},
        CloudCase{"ColouredAndRepeated", 3, {.wrap = Wrap::repeat}, {0.9F, 0.5F, 0.2F}},
        CloudCase{
            "NearestAndMirrored", 3, {.is_nearest = true, .wrap = Wrap::mirror}, {0.3F, 0, 0.4F}},
        CloudCase{
            "NodesOnFaces", 1, {.wrap = Wrap::repeat, .has_nodes_on_faces = true}, Rgbf(0.5F)}),
    [](const auto& cloud) { return cloud.param.name; });

TEST(EvenCloud, CastsAShadowWithoutNoise) {
    const HeterogeneousMedium medium(std::make_shared<Volume>(Rgbf(2), Transform{}),
                                     std::make_shared<Volume>(Rgbf(1), std::nullopt), 1.5F);
    const Ray ray{{Random(1).next(), 0.5F, -1}, {0, 0, 1}, infinity, 0};
    EXPECT_TRUE(all(abs(medium.transmittance(ray, 0, true).g - std::exp(-3.F)) < 1e-6F));
}

// Each cloud is densest where the other is empty.
TEST(LumpyClouds, ThatOverlapScatterAsTheirSum) {
    constexpr int layers = 40;
    const auto density = [](int cloud, int layer, int channel) {
        const float ramp = float(cloud == 0 ? layer - 14 : 30 - layer) / 10;
        return std::max(ramp, 0.F) * (1 + 0.5F * float(cloud == 0 ? channel : 2 - channel));
    };
    const std::array albedos{0.4, 0.9};

    const Workspace workspace;
    std::string bodies;
    for (int cloud = 0; cloud < 2; ++cloud) {
        std::string file("VOL\3", 4);
        const auto append = [&](auto value) {
            file.append(reinterpret_cast<const char*>(&value), sizeof(value));
        };
        append(std::array{1, 1, 1, layers, 3});
        append(std::array{0.F, 0.F, 0.F, 1.F, 1.F, 1.F});
        for (int index = 0; index < 3 * layers; ++index)
            append(density(cloud, index / 3, index % 3));
        const std::string grid =
            text("filename", workspace.write(std::to_string(cloud) + ".vol", file)) +
            text("filter_type", "nearest") +
            to_world("<scale x='8' y='8'/><translate x='-4' y='-4'/>");
        bodies +=
            block(0, 1,
                  bsdf("null") + "<medium type='heterogeneous' name='interior'>" +
                      number("albedo", albedos[cloud]) +
                      "<volume type='gridvolume' name='sigma_t'>" + grid + "</volume></medium>",
                  2);
    }
    const PictureEstimate picture =
        workspace.estimate(plugin("integrator", "volpath", integer("max_depth", 2)) +
                           camera_at("0,0,30", 0.1, 128) + noon_sun + bodies);

    for (int channel = 0; channel < 3; ++channel) {
        // Light and view both run along z, so each layer is passed twice.
        double radiance = 0, left = 1;
        for (int layer = layers - 1; layer >= 0; --layer) {
            const double first = density(0, layer, channel), second = density(1, layer, channel);
            const double albedo = (first * albedos[0] + second * albedos[1]) / (first + second);
            const double kept = std::exp(-2 * (first + second) / layers);
            radiance += left * (1 - kept) * albedo / (8 * pi);
            left *= kept;
        }
        EXPECT_TRUE(picture.channel(channel).agrees_with(radiance)) << channel;
    }
}

}  // namespace
}  // namespace scrim

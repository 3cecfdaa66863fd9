// The learnt ways to find direct light, each in a scene that needs it.
#include <tbb/task_arena.h>

#include "core/io/text.h"
#include "core/sampling/warp.h"
#include "integrator/guiding/guiding_field.h"
#include "integrator/guiding/portal_search.h"
#include "tests/support/block_errors.h"
#include "tests/support/prelit_set.h"

namespace scrim {
namespace {

/// Just enough samples to learn from.
std::string view_from(const std::string& eye, double fov, const std::string& medium = "") {
    return plugin(
        "sensor", "perspective",
        number("fov", fov) + to_world("<lookat origin='" + eye + "' target='0,0,0' up='0,1,0'/>") +
            film(96, 96) + plugin("sampler", "independent", integer("sample_count", 64)) + medium);
}

std::string box_at(const std::string& size, const std::string& place, const std::string& body,
                   const std::string& turn = "") {
    return shape(
        "cube",
        to_world("<scale value='" + size + "'/><translate value='" + place + "'/>" + turn) + body);
}

class LearntLight : public testing::Test {
protected:
    /// Dim, with bright patches all over it.
    std::string patchy_sky() const {
        constexpr int width = 64, height = 32;
        std::vector<float> texels(size_t{width} * height);
        for (int texel = 0; texel < width * height; ++texel)
            texels[texel] = texel % width % 8 < 2 && texel / width % 6 < 2 ? 30 : 0.1F;
        workspace.write_exr("sky.exr", width, height, texels);
        return emitter("envmap", text("filename", "sky.exr"));
    }

    /// Balls under varnish, which shade one another and the floor.
    std::string varnished_balls() const {
        std::string scene =
            view_from("0,2,4", 30) + patchy_sky() +
            box_at("9,0.1,9", "0,-0.5,0", bsdf("diffuse", rgb("reflectance", "0.2")));
        for (int ball = 0; ball < 9; ++ball) {
            const std::string place =
                std::to_string(ball % 3 - 1) + ",0," + std::to_string(ball / 3 - 1);
            scene +=
                shape("sphere", to_world("<scale value='0.5'/><translate value='" + place + "'/>") +
                                    bsdf("plastic", rgb("diffuse_reflectance", "0.4, 0.1, 0.2")));
        }
        return scene;
    }

    /// It is turned off the axes. Its window is a gap of 0.6 by 0.6 in a thick wall.
    static std::string room_with_a_window(
        const std::string& sky = emitter("constant", rgb("radiance", "20, 30, 40"))) {
        const auto wall = [](const std::string& size, const std::string& place) {
            return box_at(size, place, bsdf("diffuse", rgb("reflectance", "0.5, 0.4, 0.3")),
                          "<rotate y='1' angle='25'/>");
        };
        return view_from("0,0,0.8", 70) + sky + wall("1.1,0.05,1.1", "0,1,0") +
               wall("1.1,0.05,1.1", "0,-1,0") + wall("1.1,1.1,0.05", "0,0,1") +
               wall("1.1,1.1,0.05", "0,0,-1") + wall("0.05,1.1,1.1", "1,0,0") +
               wall("0.02,0.35,1.1", "-1,0.65,0") + wall("0.02,0.35,1.1", "-1,-0.65,0") +
               wall("0.02,0.3,0.5", "-1,0,-0.5") + wall("0.02,0.3,0.2", "-1,0,0.8");
    }

    std::string pale_hair() const {
        std::string points;
        Random random(1);
        for (int strand = 0; strand < 600; ++strand) {
            const Vec3f place = lane_of(random.next3(), 0) - Vec3f(0.5F, 0.5F, 0.5F);
            for (const float y : {-1.F, 1.F})
                points += format_number(place.x + 0.1F * y * place.y) + " " + format_number(y) +
                          " " + format_number(0.5F * place.z) + " 0.006\n";
            points += "\n";
        }
        workspace.write("hair.txt", points);
        return view_from("0,0,3", 15) + patchy_sky() +
               shape("linearcurve",
                     text("filename", "hair.txt") + bsdf("hair", rgb("sigma_a", "0.1, 0.2, 0.4")));
    }

    /// It grows denser along x, and has an empty half.
    std::string cloud() const {
        std::string file("VOL\3", 4);
        const auto append = [&](auto value) {
            file.append(reinterpret_cast<const char*>(&value), sizeof(value));
        };
        append(std::array{1, 24, 2, 1, 1});
        append(std::array{0.F, 0.F, 0.F, 1.F, 1.F, 1.F});
        for (int voxel = 0; voxel < 48; ++voxel) append(voxel < 24 ? 0.2F * float(voxel) : 0.F);
        return "<medium type='heterogeneous' name='interior'>" + rgb("albedo", "0.9, 0.8, 0.6") +
               "<volume type='gridvolume' name='sigma_t'>" +
               text("filename", workspace.write("cloud.vol", file)) +
               to_world("<scale value='2'/><translate value='-1,-1,-1'/>") + "</volume></medium>";
    }

    /// A lamp behind a pillar, both in a medium.
    static std::string lamp_in(const std::string& medium) {
        return view_from("0,0,4", 16) + shape("cube", bsdf("null") + medium) +
               box_at("0.1,0.8,0.1", "0,0,0.2", bsdf("diffuse")) +
               shape("sphere", to_world("<scale value='0.05'/><translate z='-0.3'/>") +
                                   emitter("area", rgb("radiance", "300, 200, 100")));
    }

    Shot load(const std::string& scene, const std::string& integrator = "") const {
        return workspace.load(
            plugin("integrator", "volpath", integer("max_depth", depth) + integrator) + scene);
    }

    /// The default render agrees with a plain one of twice the samples. Returns its error over that
    /// with the `rival` parameters. With none it is over twice the plain one's, which flatters
    /// that.
    double error_of_unbiased(const std::string& scene, const std::string& rival,
                             double precision) const {
        const auto two_renders = [](Shot shot, int seed) {
            return std::array{render_with_seed(shot, seed), render_with_seed(shot, seed + 1)};
        };
        Shot doubled = load(scene, flag("learning", false));
        doubled.sensor.sampler.samples_per_pixel *= 2;
        const std::array learnt = two_renders(load(scene), 0), plain = two_renders(doubled, 2);
        BlockErrors errors;
        for (const int index : {0, 1}) errors.add(learnt[index], plain[index]);
        errors.expect_no_bias(precision);
        const std::array other = rival.empty() ? plain : two_renders(load(scene, rival), 0);
        return error_of(learnt[0], learnt[1]) / error_of(other[0], other[1]) /
               (rival.empty() ? 2 : 1);
    }

    static std::string without(const std::string& technique) {
        return text("learning_without", technique);
    }

    Workspace workspace;
    int depth = 8;
};

TEST_F(LearntLight, ShadowRaysAlongMirrorsLessenTheNoiseOfVarnish) {
    EXPECT_LT(error_of_unbiased(varnished_balls(), without("mirrors"), 0.01), 0.8);
}

TEST_F(LearntLight, MoreLightSamplesLessenTheNoiseUnderASky) {
    const std::string pillars =
        box_at("0.1,1,0.1", "0,0,0", "") + box_at("1,0.1,0.1", "0,0.5,0", "");
    const std::string scene =
        view_from("0,3,3", 30) + patchy_sky() + pillars +
        box_at("9,0.1,9", "0,-0.5,0", bsdf("diffuse", rgb("reflectance", "0.5, 0.4, 0.3")));
    EXPECT_LT(error_of_unbiased(scene, without("light_samples"), 0.01), 0.8);
}

TEST_F(LearntLight, PortalsLessenTheNoiseInARoom) {
    EXPECT_LT(error_of_unbiased(room_with_a_window(), without("portals"), 0.03), 0.6);
}

TEST_F(LearntLight, PortalsTakeNoSamplesFromASunThatShinesIn) {
    constexpr int width = 64, height = 32;
    std::vector<float> texels(size_t{width} * height, 0.1F);
    texels[13 * width + 43] = 20'000;
    workspace.write_exr("sun.exr", width, height, texels);
    const std::string room = room_with_a_window(emitter("envmap", text("filename", "sun.exr")));
    const auto error_with = [&](const std::string& parameters) {
        Shot shot = load(room, parameters);
        return error_of(render_with_seed(shot, 0), render_with_seed(shot, 1));
    };
    EXPECT_LT(error_with("") / error_with(without("portals")), 1.15);
}

TEST_F(LearntLight, LessensTheNoiseInFog) {
    depth = 2 * deepest_learnt_in_medium;
    const std::string fog = "<medium type='homogeneous' name='interior'>" +
                            rgb("sigma_t", "0.5, 0.7, 1") + number("albedo", 0.9) + "</medium>";
    EXPECT_LT(error_of_unbiased(lamp_in(fog), "", 0.02), 0.8);
}

TEST_F(LearntLight, LessensTheNoiseInACloud) {
    EXPECT_LT(error_of_unbiased(lamp_in(cloud()), "", 0.03), 0.8);
}

TEST_F(LearntLight, LessensTheNoiseInPaleHair) {
    depth = 5;
    EXPECT_LT(error_of_unbiased(pale_hair(), "", 0.02), 0.8);
}

TEST_F(LearntLight, KeepsTheSameBitsOnAnyThreads) {
    for (const std::string& scene : {room_with_a_window(), varnished_balls()}) {
        const Shot shot = load(scene);
        EXPECT_TRUE(tbb::task_arena(1).execute([&] { return render_image(shot); }).values ==
                    tbb::task_arena(5).execute([&] { return render_image(shot); }).values);
    }
}

TEST_F(LearntLight, PutsTheSkyInAMirrorIntoTheSpecularLayers) {
    const std::string layers = text("aovs", "shading");
    const Image learnt = render_with_layers(load(varnished_balls(), layers));
    const Image plain =
        render_with_layers(load(varnished_balls(), layers + flag("learning", false)));
    for (const std::string layer :
         {"direct_diffuse", "indirect_diffuse", "direct_specular", "indirect_specular"}) {
        Estimate difference, truth;
        for (size_t pixel = 0; pixel < plain.window.pixel_count(); ++pixel) {
            truth.add(value_at(plain, pixel, layer + ".R"));
            difference.add(value_at(learnt, pixel, layer + ".R") -
                           value_at(plain, pixel, layer + ".R"));
        }
        EXPECT_TRUE(difference.scaled(1 / truth.mean(), 1).agrees_with(1, default_bias, 0.06))
            << layer;
    }
}

TEST_F(LearntLight, IsSkippedForALoneBallAndInMilk) {
    const std::string milk = bsdf("null") + "<medium type='homogeneous' name='interior'>" +
                             number("sigma_t", 50) + number("albedo", 0.999) + "</medium>";
    depth = 40;
    for (const std::string& scene :
         {view_from("0,0,5", 30) + emitter("constant") + shape("sphere") +
              box_at("9,0.1,9", "0,-1.1,0", ""),
          view_from("0,0,5", 15) + emitter("constant") + shape("sphere", milk)}) {
        Shot plain = load(scene, flag("learning", false));
        const Image image = render_image(load(scene));
        EXPECT_LT(error_of(image, render_with_seed(plain, 0)),
                  1e-3 * error_of(image, render_with_seed(plain, 1)));
    }
}

TEST_F(LearntLight, LeavesTheDepthAloneWhetherItIsSkippedOrNot) {
    for (const std::string& sky : {emitter("constant"), patchy_sky()}) {
        const std::string wall = view_from("0,0,5", 30) + sky + box_at("9,9,1", "0,0,0", "");
        const Image image = render_with_layers(load(wall, text("aovs", "data")));
        EXPECT_NEAR(value_at(image, 0, "Z"), 4, 1e-4);
    }
}

/// From all over a room of 4 by 4 by 4 around the origin, through points of the portals in turn.
std::vector<Escape> escapes_through(const std::vector<Portal>& portals) {
    Random random(1);
    std::vector<Escape> escapes;
    for (size_t index = 0; index < 20'000; ++index) {
        const Portal& portal = portals[index % portals.size()];
        const Vec3f origin = (lane_of(random.next3(), 0) - Vec3f(0.5F, 0.5F, 0.5F)) * 4;
        const Vec3f u = lane_of(random.next3(), 0) - Vec3f(0.5F, 0.5F, 0.5F);
        escapes.push_back(
            {origin, normalize(portal.centre + portal.across * u.x + portal.up * u.y - origin)});
    }
    return escapes;
}

const std::vector<Portal> window_and_skylight{
    {{2, 0.5F, 0}, {0, 0, 1}, {0, 1.2F, 0}, {1, 0, 0}, 1.2F},
    {{-1, 2, 1}, {0.5F, 0, 0}, {0, 0, 0.6F}, {0, 1, 0}, 0.3F}};

TEST(Portals, AreFoundWhereRaysLeave) {
    std::vector<Portal> found = find_portals(escapes_through(window_and_skylight), {});
    ASSERT_EQ(found.size(), 2);
    std::ranges::sort(found, std::greater(), &Portal::area);
    for (const int index : {0, 1}) {
        const Portal& truth = window_and_skylight[index];
        constexpr float bin = 0.125F;  // Of the search, in a room of this size.
        EXPECT_LT(length(found[index].centre - truth.centre), bin);
        EXPECT_GT(dot(found[index].outwards, truth.outwards), 0.999);
        EXPECT_GT(found[index].area, 0.95 * truth.area);
        EXPECT_LT(found[index].area,
                  (length(truth.across) + 2 * bin) * (length(truth.up) + 2 * bin));
    }
}

TEST(Portals, AreNotFoundInTheOpen) {
    Random random(1);
    std::vector<Escape> escapes(20'000);
    for (Escape& escape : escapes)
        escape = {lane_of(random.next3(), 0), lane_of(square_to_sphere(random.next3().xy()), 0)};
    EXPECT_TRUE(find_portals(escapes, {}).empty());
}

TEST(Portals, DrawDirectionsWithTheDensityThatTheyReport) {
    const Portals portals(window_and_skylight);
    const Vec3 from(0.3F, -0.2F, 0.5F);
    const Portals::Shares shares = portals.shares_at(from, {0.1F, 0.1F, 0.3F});
    Random random(1);
    Estimate sphere_area, cap_area;
    for (int drawn = 0; drawn < 800'000; drawn += lane_count) {
        const Vec3 u = random.next3();
        const Portals::Pick pick = portals.pick(shares, u.x);
        const Vec3 direction = select(pick.way == 0, square_to_sphere({pick.remainder, u.y}),
                                      portals.sample(pick.way, from, {pick.remainder, u.y}));
        const Float weight = 1 / portals.pdf(shares, from, direction, 1 / (4 * pi));
        sphere_area.add_lanes(weight);
        cap_area.add_lanes(where(direction.x > 0.85F, weight));
    }
    EXPECT_TRUE(sphere_area.agrees_with(4 * pi));
    EXPECT_TRUE(cap_area.agrees_with(2 * pi * 0.15, default_bias, 0.05));
}

}  // namespace
}  // namespace scrim

#include <tbb/task_arena.h>

#include "integrator/aov/cryptomatte.h"
#include "integrator/aov/develop.h"
#include "integrator/frame/render.h"
#include "tests/support/al_xml.h"

namespace scrim {
namespace {

using testing::HasSubstr;

Image render_layers(const Shot& shot) { return develop_all(render(shot).film, shot); }

Image render_layers(const std::string& layers, const std::string& body) {
    return render_layers(Workspace().load(path_tracer(-1, text("aovs", layers)) + body));
}

std::vector<float> channel_of(const Image& image, const std::string& name) {
    const size_t index = image.find_channel(name).value_or(image.channels.size());
    if (index == image.channels.size()) throw std::runtime_error("no channel " + name);
    std::vector<float> values;
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel)
        values.push_back(image.pixel(pixel)[index]);
    return values;
}

Estimate over_pixels(const Image& image, const std::string& name) {
    Estimate estimate;
    for (const float value : channel_of(image, name)) estimate.add(value);
    return estimate;
}

std::string at(double x, double y, double z, double scale = 1) {
    return to_world("<scale value='" + std::to_string(scale) + "'/><translate x='" +
                    std::to_string(x) + "' y='" + std::to_string(y) + "' z='" + std::to_string(z) +
                    "'/>");
}

std::string lamp(const std::string& group, const std::string& color, const std::string& position) {
    return emitter("point", text("light_group", group) + rgb("intensity", color) +
                                "<point name='position' value='" + position + "'/>");
}

std::string path(const std::string& name, const std::string& expression) {
    std::string escaped;
    for (const char c : expression)
        escaped += c == '<' ? "&lt;" : c == '\'' ? "&apos;" : std::string(1, c);
    return text("path_" + name, escaped);
}

/// Every kind of scattering and of light, with a clamp and a filter that has negative lobes.
std::string busy_scene(const std::string& requests, const std::string& key = "6") {
    const std::string fog =
        "<medium type='homogeneous' name='interior'>" + rgb("sigma_t", "2, 3, 4") + "</medium>";
    return plugin("integrator", "volpath", number("clamp", 2) + requests) +
           plugin("sensor", "perspective",
                  number("fov", 50) +
                      to_world("<lookat origin='0,-5,4' target='0,0,0' up='0,0,1'/>") +
                      film(20, 14, "mitchell") +
                      plugin("sampler", "independent", integer("sample_count", 80))) +
           emitter("constant", rgb("radiance", "0.2") + integer("light_group", 2)) +
           lamp("key", key, "1,-2,3") +
           shape("sphere", at(0, 2, 2, 0.4) + emitter("area", rgb("radiance", "20"))) +
           shape("rectangle",
                 at(0, 0, -0.5, 2.6) +
                     al_surface(rgb("diffuse_color", "0.7, 0.3, 0.1") + coat(2, 0.5, 2))) +
           shape("sphere", at(-1.3, 0, 0, 0.5) + al_surface(number("sss_mix", 0.7) +
                                                            text("sss_mode", "random_walk"))) +
           shape("sphere", at(0, 0, 0, 0.5) +
                               al_surface(clear_glass + number("ss_in_scattering_strength", 1))) +
           shape("cube", at(1.3, 0, 0.1, 0.5) + bsdf("null") + fog) +
           shape("disk",
                 at(0, -1.4, 0.3, 0.6) +
                     al_surface(number("backlight_strength", 2) + number("opacity", 0.7) +
                                number("emission_strength", 0.5) + text("light_group", "glow")));
}

const std::string all_paths =
    path("caustic", "C<RD>[GS]+.*") + path("key", "C.*<L.'key'>") + path("two", "C..[LO]");

TEST(Layers, EachSetSumsToTheBeautyWhichTheyDoNotChange) {
    const Image image =
        render_layers(Workspace().load(busy_scene(text("aovs", "all") + all_paths)));
    const Image plain = render_layers(Workspace().load(busy_scene("")));
    const std::vector<std::string> shading{"direct_",        "indirect_", "sss",       "refraction",
                                           "single_scatter", "emission",  "background"};
    for (const std::string color : {"R", "G", "B"}) {
        const std::vector<float> beauty = channel_of(image, color);
        EXPECT_EQ(beauty, channel_of(plain, color));
        for (const auto& [prefixes, count] :
             {std::pair(shading, 13), {{"light_group_"}, 4}, {{"path_"}, 4}}) {
            std::vector<double> sums(beauty.size());
            int found = 0;
            for (const std::string& name : image.channels) {
                if (!name.ends_with("." + color) ||
                    std::ranges::none_of(prefixes, [&](const std::string& prefix) {
                        return name.starts_with(prefix);
                    }))
                    continue;
                const std::vector<float> layer = channel_of(image, name);
                EXPECT_GT(std::ranges::max(layer), 0) << name;
                std::ranges::transform(sums, layer, sums.begin(), std::plus());
                ++found;
            }
            EXPECT_EQ(found, count);
            for (size_t pixel = 0; pixel < sums.size(); ++pixel)
                ASSERT_NEAR(sums[pixel], beauty[pixel], 1e-5 * std::abs(beauty[pixel]))
                    << prefixes[0];
        }
    }
}

TEST(Layers, HaveTheSameBitsOnAnyNumberOfThreads) {
    const Shot shot = Workspace().load(busy_scene(text("aovs", "all") + all_paths));
    const auto on = [&](int threads) {
        return tbb::task_arena(threads).execute([&] { return render_layers(shot).values; });
    };
    EXPECT_EQ(on(1), on(2));
}

const std::string from_above = camera_at("0,0,5", 0.01);
const std::string grey_floor = shape("rectangle", at(0, 0, 0, 100));

TEST(LightGroups, HoldEveryBounceOfTheirOwnLights) {
    // At the centre of a ball that reflects a half, a lamp of intensity pi makes a radiance of 1/2
    // + 1/4 + ...
    const Image image = render_layers(
        "light_groups", camera_at("0,0,0.5", 40) + shape("sphere", flag("flip_normals", true)) +
                            lamp("red", "3.1415927, 0, 0", "0,0,0") +
                            lamp("green lamp", "0, 6.2831853, 0", "0,0,0"));
    EXPECT_TRUE(over_pixels(image, "light_group_red.R").agrees_with(1));
    EXPECT_TRUE(over_pixels(image, "light_group_green_lamp.G").agrees_with(2));
    for (const char* name :
         {"light_group_red.G", "light_group_green_lamp.R", "light_group_default.R"})
        EXPECT_EQ(over_pixels(image, name).mean(), 0) << name;
}

TEST(LightGroups, AreAsManyAsThereAreNames) {
    std::string lamps;
    for (int index = 0; index < 100; ++index)
        lamps += lamp("n" + std::to_string(index), "1", "0,0,1");
    const Image image =
        render_layers("light_groups", camera_at("0,0,5", 0.01, 4096) + grey_floor + lamps);
    EXPECT_EQ(image.channels.size(), 3 + 3 * 101);
    EXPECT_TRUE(
        over_pixels(image, "light_group_n99.R").agrees_with(0.5 * inv_pi, default_bias, 0.1));
}

// The lobes share their samples, so each layer has to win its own colour back.
TEST(ShadingLayers, KeepEachLobesColour) {
    const std::string red = bsdf("diffuse", rgb("reflectance", "0.8, 0, 0.2"));
    const std::string green =
        bsdf("roughconductor", number("alpha", 0.5) + rgb("specular_reflectance", "0, 1, 0.5"));
    const auto lit = [&](const std::string& material, const std::string& light) {
        return render_layers("shading",
                             camera_at("0,0,5", 0.01, 1024) + light + shape("rectangle", material));
    };
    for (const std::string& light : {emitter("constant"), lamp("key", "3", "0,0.3,1")}) {
        const Image both = lit(bsdf("blendbsdf", red + green), light);
        EXPECT_EQ(over_pixels(both, "direct_diffuse.G").mean(), 0);
        EXPECT_EQ(over_pixels(both, "direct_specular.R").mean(), 0);
        for (const auto& [material, layer] :
             {std::pair(red, "direct_diffuse.B"), {green, "direct_specular.B"}}) {
            const Estimate alone = over_pixels(lit(material, light), "B");
            EXPECT_TRUE(over_pixels(both, layer).agrees_with(alone.scaled(0.5)));
        }
    }
}

TEST(PathLayers, CountBouncesAndLetTheFirstMatchWin) {
    const Image image = render_layers(Workspace().load(
        path_tracer(-1,
                    path("seen", "CL") + path("one", "C <RD> L") + path("few", "CD{1,3}[^OB]")) +
        camera_at("0,0,0.5", 40, 1024) +
        shape("sphere", flag("flip_normals", true) + bsdf("diffuse") + emitter("area"))));
    for (const auto& [name, truth] : {std::pair("path_seen.R", 1.0),
                                      {"path_one.R", 0.5},
                                      {"path_few.R", 0.375},
                                      {"path_rest.R", 0.125}})
        EXPECT_TRUE(over_pixels(image, name).agrees_with(truth)) << name;
}

TEST(DataLayers, DescribeTheSurfaceAtEachPixel) {
    const Image image = render_layers(
        "data, id",
        camera_at("0,0,5", 90) + emitter("constant") +
            shape("rectangle", at(0, 0, 1, 2.6) + rgb("id_2", "0.25") +
                                   al_surface(no_coat + rgb("id_1", "0.75") + rgb("id_2", "1"))));
    constexpr size_t inside =
        2 * 8 + 5;  // Its centre is 3/8 of the way to the right and to the top.
    for (const auto& [name, truth] : {std::pair("Z", 4.0),
                                      {"P.x", 1.5},
                                      {"P.y", 1.5},
                                      {"P.z", 1.0},
                                      {"N.z", 1.0},
                                      {"uv.u", 0.5 + 1.5 / 5.2},
                                      {"albedo.G", 0.5},
                                      {"id_1.R", 0.75},
                                      {"id_2.R", 0.25},
                                      {"id_3.R", 0.0}})
        EXPECT_NEAR(channel_of(image, name)[inside], truth, 1e-5) << name;
    EXPECT_THAT(channel_of(image, "Z"),
                testing::Each(testing::AnyOf(0, testing::FloatNear(4, 1e-5F))));
    EXPECT_TRUE(image.exact_channels.contains("Z"));

    const auto project = [&](const std::string& matrix, int column) {
        const auto& m = std::get<Camera::Matrix>(image.attributes.at(matrix));
        return 1.5F * m[column] + 1.5F * m[4 + column] + m[8 + column] + m[12 + column];
    };
    EXPECT_NEAR(project("worldToCamera", 0), 1.5, 1e-5);
    EXPECT_NEAR(project("worldToCamera", 2), 4, 1e-5);
    EXPECT_NEAR(project("worldToNDC", 0) / project("worldToNDC", 3), 5.5 / 8, 1e-5);
    EXPECT_NEAR(project("worldToNDC", 1) / project("worldToNDC", 3), 2.5 / 8, 1e-5);
}

TEST(DataLayers, FollowMitsubasAovIntegrator) {
    const Image image = render_layers(Workspace().load(
        plugin("integrator", "aov", text("aovs", "dd.y:depth,nn:sh_normal") + path_tracer(2)) +
        from_above + emitter("constant") + grey_floor));
    EXPECT_NEAR(over_pixels(image, "dd.y.T").mean(), 5 - 0.01, 1e-4);  // From the near plane.
    EXPECT_NEAR(over_pixels(image, "Z").mean(), 5, 1e-4);
    EXPECT_NEAR(over_pixels(image, "nn.Z").mean(), 1, 1e-6);
    EXPECT_TRUE(over_pixels(image, "R").agrees_with(0.5));
}

TEST(ShadowGroups, HoldTheLightThatIsBlocked) {
    // A disk of radius 1 at a height of 1 hides half of the cosine-weighted sky.
    const Image image = render_layers(
        "shadow_groups", camera_at("4,0,1", 0.01, 1024) + grey_floor + shape("disk", at(0, 0, 1)) +
                             emitter("constant", text("light_group", "sky")) +
                             lamp("key", "1", "0,0,0.5"));
    EXPECT_TRUE(over_pixels(image, "shadow_group_sky.R").agrees_with(0.25));
    EXPECT_TRUE(over_pixels(image, "shadow_group_sky.A").agrees_with(0.5, 0.01));
    EXPECT_NEAR(over_pixels(image, "shadow_group_key.A").mean(), 0, 1e-6);
}

TEST(Cryptomatte, HashesAsItsSpecificationDoes) {
    EXPECT_EQ(cryptomatte_id("hello"), 0x248bfa47U);
    EXPECT_EQ(cryptomatte_id("bunny"), 0x13851a76U);
    EXPECT_EQ(cryptomatte_id("default"), 0x42c9679fU);
}

TEST(Cryptomatte, RanksObjectsByWhatTheyCover) {
    const Image image = render_layers(
        "cryptomatte", from_above + emitter("constant") + "<bsdf type='diffuse' id='bunny'/>" +
                           "<shape type='rectangle' id='hello'>" +
                           bsdf("twosided", "<ref id='bunny'/>") + "</shape>" +
                           "<shape type='disk' id='a \"veil\"'>" + at(0, 0, 1) +
                           bsdf("mask", number("opacity", 0.25) + bsdf("diffuse")) + "</shape>");
    const auto first = [&](const std::string& name) { return channel_of(image, name)[0]; };
    EXPECT_EQ(std::bit_cast<uint32_t>(first("CryptoObject00.r")), 0x248bfa47U);
    EXPECT_NEAR(first("CryptoObject00.g"), 0.75, 1e-6);
    EXPECT_NEAR(first("CryptoObject00.a"), 0.25, 1e-6);
    EXPECT_EQ(first("CryptoObject01.r"), 0);
    EXPECT_EQ(std::bit_cast<uint32_t>(first("CryptoMaterial00.r")), 0x13851a76U);
    EXPECT_TRUE(image.exact_channels.contains("CryptoObject02.a"));
    EXPECT_THAT(std::get<std::string>(image.attributes.at("cryptomatte/3ae39a5/manifest")),
                testing::AllOf(HasSubstr(R"("hello":"248bfa47")"), HasSubstr(R"("a \"veil\"")")));
}

// Runs of Sobol points cancel part of each other's error, so their spread errs on the high side.
TEST(VarianceLayer, MatchesTheVarianceOverSeeds) {
    Shot shot = Workspace().load(busy_scene(text("aovs", "variance")));
    std::vector<Estimate> pixels(shot.sensor.film.crop.pixel_count());
    double claimed = 0;
    constexpr int seeds = 128;  // Which leave the ratio an error of 0.06.
    for (shot.sensor.sampler.seed = 0; shot.sensor.sampler.seed < seeds;
         ++shot.sensor.sampler.seed) {
        const Image image = render_layers(shot);
        const std::vector<float> red = channel_of(image, "R");
        for (size_t pixel = 0; pixel < red.size(); ++pixel) pixels[pixel].add(red[pixel]);
        claimed += over_pixels(image, "variance.R").mean() / seeds;
    }
    double found = 0;
    for (const Estimate& pixel : pixels)
        found += square(pixel.standard_error()) * seeds / double(pixels.size());
    EXPECT_NEAR(claimed / found, 1.1, 0.35);
}

TEST(Layers, ASecondGroupOnOneShapeIsNamed) {
    const auto glowing = [](const std::string& group) {
        return al_surface(number("emission_strength", 1) + text("light_group", group));
    };
    const std::string view = path_tracer() + camera_at("0,0,5", 10);
    EXPECT_THAT(
        Workspace().messages(view + shape("cube", bsdf("blendbsdf", glowing("a") + glowing("b")))),
        HasSubstr("the light of \"b\" goes to \"a\""));
    EXPECT_THAT(Workspace().messages(view + shape("cube", emitter("area") + glowing("b"))),
                HasSubstr("the light of \"b\" goes to \"default\""));
}

}  // namespace
}  // namespace scrim

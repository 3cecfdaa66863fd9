// Visibility, links, factors and trace sets, each against a twin scene that needs no control.
#include "tests/support/al_xml.h"
#include "tests/support/still_life.h"

namespace scrim::still_life {
namespace {

using testing::HasSubstr;

const std::string lamps = soft_box() + sky();
const std::string black = bsdf("diffuse", rgb("reflectance", "0"));
const std::string no_bounce = hidden_from({"diffuse", "specular", "transmission", "volume"});

testing::AssertionResult are_twins(const std::string& scene, const std::string& twin,
                                   const std::string& integrator = path_tracer()) {
    return picture(scene, integrator).agrees_with(picture(twin, integrator), default_bias, 0.05);
}

TEST(Visibility, AShapeThatNothingSeesIsNotThere) {
    EXPECT_TRUE(are_twins(
        wide_view() + lamps + ground() + ball(no_bounce + hidden_from({"camera", "shadow"})),
        wide_view() + lamps + ground()));
}

TEST(Visibility, HiddenFromTheCameraItStillShadowsAndBounces) {
    const std::string from_above = camera_at("0,0,1.9", 1), from_below = camera_at("0,0,0.05", 1);
    EXPECT_TRUE(are_twins(from_above + lamps + ground() + ball(hidden_from({"camera"})),
                          from_below + lamps + ground() + ball()));
}

TEST(Visibility, WithoutAShadowBothSamplesAndBouncesFindTheLight) {
    for (const std::string& floor : {chalk, steel})
        EXPECT_TRUE(
            are_twins(low_view() + lamps + ground(floor) + ball(hidden_from({"shadow"}), black),
                      low_view() + lamps + ground(floor)));
}

TEST(Visibility, WithoutAShadowItsBounceLightStays) {
    const std::string indirect = path_tracer(3, text("aovs", "indirect_diffuse"));
    const auto bounced = [&](const std::string& controls) {
        return picture(low_view(256) + sky() + ground() + ball(controls), indirect)
            .channel("indirect_diffuse.R");
    };
    EXPECT_TRUE(bounced(hidden_from({"shadow"})).agrees_with(bounced(""), default_bias, 0.1));
}

TEST(Visibility, HiddenFromABounceItOnlyShadows) {
    for (const auto& [floor, ray] : {std::pair(chalk, "diffuse"), {steel, "specular"}})
        EXPECT_TRUE(are_twins(low_view() + lamps + ground(floor) + ball(hidden_from({ray})),
                              low_view() + lamps + ground(floor) + ball("", black)));
}

TEST(Visibility, MirrorsAndGlassShowOnlyWhatTheyMaySee) {
    const std::string view = camera_at("0,0,0.05", 5) + sky(),
                      below = camera_at("0,0,-1", 5) + sky();
    const std::string mirror = ground(bsdf("conductor")), glass = ground(bsdf("dielectric"));
    EXPECT_TRUE(are_twins(view + mirror + ball(hidden_from({"specular"})), view + mirror));
    EXPECT_TRUE(picture(view + mirror + ball(hidden_from({"shadow"}), black)).agrees_with(0));
    EXPECT_TRUE(are_twins(below + glass + ball(hidden_from({"transmission"})), below + glass));
}

TEST(Visibility, EachLobeOfOneMaterialHasItsOwnRays) {
    const std::string floor = ground(bsdf("blendbsdf", number("weight", 0.5) + red + steel));
    const std::string layers = path_tracer(3, text("aovs", "shading"));
    const auto with = [&](const std::string& controls) {
        return picture(camera_at("0,-0.4,0.08", 9, 256) + sky() + floor +
                           named("roof", "disk",
                                 to_world("<rotate x='1' angle='90'/><translate y='1' z='1'/>") +
                                     chalk + controls),
                       layers);
    };
    const PictureEstimate plain = with(""), hidden = with(hidden_from({"specular"}));
    EXPECT_EQ(hidden.channel("indirect_specular.R").mean(), 0);
    EXPECT_GT(plain.channel("indirect_specular.R").mean(), 0.005);
    for (const char* layer :
         {"indirect_diffuse.R", "indirect_diffuse.B", "direct_specular.G", "direct_diffuse.B"})
        EXPECT_TRUE(hidden.channel(layer).agrees_with(plain.channel(layer), default_bias, 0.1))
            << layer;
}

TEST(Visibility, AShadowProxyMayLieInTheSamePlace) {
    const auto cube = [](const std::string& controls) {
        return shape("cube", at("0,0,0.7", "0.5") + red + controls);
    };
    EXPECT_TRUE(are_twins(wide_view() + lamps + ground() + cube(hidden_from({"shadow"})) +
                              cube(no_bounce + hidden_from({"camera"})),
                          wide_view() + lamps + ground() + cube("")));
}

const std::string volume_tracer = plugin("integrator", "volpath", integer("max_depth", 4));

std::string fog_box(const std::string& controls = "") {
    return shape("cube", at("0,0,0.8", "0.7") + bsdf("null") + controls +
                             "<medium type='homogeneous' name='interior'>" + number("sigma_t", 1) +
                             rgb("albedo", "0.9") + "</medium>");
}

/// A card lies 0.7 deep in the fog, between a narrow sun and the camera above.
TEST(Visibility, AFogDimsOnlyTheRaysThatSeeIt) {
    const auto card_in = [](const std::string& fog, const std::string& links = "") {
        return picture(
            camera_at("0,0,3", 1, 256) + fog_box(text("sets", "fog") + fog) +
                shape("disk", at("0,0,0.8", "0.3") + chalk) +
                emitter("directional", "<vector name='direction' value='0,0,-1'/>" +
                                           number("angle", 2) + number("volume", 0) + links),
            plugin("integrator", "volpath", integer("max_depth", 2)));
    };
    const double clear = 0.7 / pi, one_way = std::exp(-0.7);
    EXPECT_TRUE(card_in("").agrees_with(clear * square(one_way)));
    EXPECT_TRUE(card_in(hidden_from({"shadow"})).agrees_with(clear * one_way));
    EXPECT_TRUE(card_in("", text("shadowed_by", "!fog")).agrees_with(clear * one_way));
    EXPECT_TRUE(card_in(hidden_from({"camera"})).agrees_with(clear * one_way));
    EXPECT_TRUE(card_in(hidden_from({"camera", "shadow"})).agrees_with(clear));
}

/// Bounces find half of a sky's light, and must see the fog as its shadow rays do.
TEST(Visibility, BouncesInAFogAgreeWithShadowRays) {
    const std::string direct = plugin("integrator", "volpath", integer("max_depth", 2));
    const std::string stage = camera_at("0,0,3", 1, 256) + sky(number("volume", 0)) +
                              shape("disk", at("0,0,0.8", "0.3") + chalk);
    EXPECT_TRUE(
        picture(stage + fog_box(hidden_from({"camera", "shadow"})), direct).agrees_with(0.7 * 0.5));
    EXPECT_TRUE(are_twins(stage + fog_box(hidden_from({"diffuse"})), stage + fog_box(), direct));
    const std::string under = camera_at("0,0,0.05", 1) + lamps + ground();
    EXPECT_TRUE(are_twins(under + fog_box(hidden_from({"shadow", "diffuse"})), under, direct));
}

TEST(Visibility, AFogHasItsOwnRaysAndLinks) {
    const std::string view = camera_at("0,-3,0.1", 10);
    const std::string fog =
        view + shape("cube", at("0,0,0", "0.7") + bsdf("null") + text("sets", "fog") +
                                 "<medium type='homogeneous' name='interior'/>");
    const auto wall = [](const std::string& body) {
        return shape("disk", at("0,0,-0.8", "3") + body);
    };
    EXPECT_TRUE(are_twins(fog + soft_box() + wall(red + hidden_from({"volume", "camera"})),
                          fog + soft_box() + wall(black + hidden_from({"camera"})), volume_tracer));
    EXPECT_TRUE(
        are_twins(fog + soft_box(text("illuminates", "fog")), fog + soft_box(), volume_tracer));
    EXPECT_EQ(picture(fog + soft_box(text("illuminates", "!fog")), volume_tracer).mean(), 0);
}

TEST(Visibility, HiddenGlassStillSeesItsOwnFarSide) {
    for (const char* ray : {"transmission", "specular", "volume"})
        EXPECT_TRUE(
            picture(camera_at("0,0,4", 9) + sky() + ball(hidden_from({ray}), bsdf("dielectric")))
                .agrees_with(0.5))
            << ray;
}

TEST(Visibility, AnInstanceOverridesItsShapesAndLinksByItsOwnName) {
    const std::string group =
        "<shape type='shapegroup' id='balls'>" + ball(hidden_from({"shadow"}), black) + "</shape>";
    const auto copy = [](const std::string& id, const std::string& body) {
        return named(id, "instance", "<ref id='balls'/>" + body);
    };
    const std::string far = copy("far", at("0,0,-9")), casting = flag("visible_shadow", true);
    EXPECT_TRUE(are_twins(low_view() + lamps + ground() + group + far + copy("near", casting),
                          low_view() + lamps + ground() + ball("", black)));
    EXPECT_TRUE(are_twins(low_view() + sky(text("shadowed_by", "!near")) + ground() + group +
                              copy("far", at("0,0,-9") + casting) + copy("near", casting),
                          low_view() + sky() + ground()));
}

TEST(HiddenLight, IsNotSeenAndBlocksNothing) {
    const std::string hidden = soft_box(hidden_from({"camera"})),
                      from_above = camera_at("0,0,5", 1);
    const double lit = picture(camera_at("0,0,1", 1) + ground() + soft_box()).mean();
    EXPECT_TRUE(
        picture(from_above + ground() + hidden + sky()).agrees_with(lit + 0.7 * 0.5, 0.004));
    EXPECT_TRUE(picture(camera_at("0,0,1", 1) + ground(bsdf("conductor")) + hidden + sky())
                    .agrees_with(2.5));
    EXPECT_TRUE(picture(from_above + ground() + soft_box("", hidden_from({"camera"})) + sky())
                    .agrees_with(picture(camera_at("0,0,1", 1) + ground() + lamps)));
}

TEST(LightLinks, ALinkedLightIsAsIfTheObjectsWereRenderedApart) {
    const std::string left =
        named("left", "rectangle", at("-1,0,0") + steel + text("sets", "metal heroes"));
    const std::string right = named("right", "rectangle", at("1,0,0") + red),
                      view = camera_at("0,0,1.5", 60);
    const std::string key = text("light_group", "key"),
                      groups = path_tracer(-1, text("aovs", "light_groups"));
    const PictureEstimate left_alone =
        picture(view + left + soft_box(key), groups).channel("light_group_key.R");
    const PictureEstimate right_alone = picture(view + right + sky(hidden_from({"camera"})), groups)
                                            .channel("light_group_default.R");
    for (const char* link : {"left", "heroes", "l*t", "!right", "* !r*"}) {
        const PictureEstimate joint =
            picture(view + left + right +
                        soft_box(key + text("illuminates", link) + hidden_from({"camera"})) +
                        sky(text("illuminates", "right")),
                    groups);
        EXPECT_TRUE(joint.channel("light_group_key.R").agrees_with(left_alone)) << link;
        EXPECT_TRUE(joint.channel("light_group_default.R").agrees_with(right_alone)) << link;
    }
}

TEST(LightLinks, HoldAmongManyLightsAndUnderGuiding) {
    const auto bulbs = [](bool has_others) {
        std::string lights;
        for (int index = 0; index < 24; ++index) {
            const std::string place = "<point name='position' x='" +
                                      std::to_string(index % 6 - 2.5) + "' y='" +
                                      std::to_string(index / 6 - 1) + "' z='1.9'/>";
            if (index % 2 == 0 || has_others)
                lights += emitter("point",
                                  place + number("radius", 0.4) +
                                      text("illuminates", index % 2 == 0 ? "*" : "!ground !ball"));
        }
        return lights;
    };
    EXPECT_TRUE(are_twins(low_view(256) + ground(steel) + ball() + bulbs(true),
                          low_view(256) + ground(steel) + ball() + bulbs(false)));

    const std::string view = plugin(
        "sensor", "perspective",
        number("fov", 2) + to_world("<lookat origin='0,-3,0.5' target='0,0,0' up='0,1,0'/>") +
            film(64, 64) + plugin("sampler", "sobol", integer("sample_count", 128)));
    const Image learnt = render_image(
        Workspace().load(path_tracer() + view + ground() + ball(hidden_from({"shadow"}), black) +
                         lamps + emitter("constant", text("illuminates", "ball"))));
    Estimate pixels;
    for (size_t pixel = 0; pixel < learnt.window.pixel_count(); ++pixel)
        pixels.add(learnt.pixel(pixel)[0]);
    EXPECT_TRUE(pixels.agrees_with(picture(low_view(256) + ground() + lamps).overall()));
}

TEST(ShadowLinks, EachLightHasItsOwnBlockers) {
    const std::string groups = path_tracer(2, text("aovs", "light_groups")),
                      key = text("light_group", "key");
    const std::string stage = low_view(128) + ground(steel);
    const PictureEstimate joint =
        picture(stage + ball() + soft_box(key + text("shadowed_by", "!ball")) + sky(), groups);
    EXPECT_TRUE(
        joint.channel("light_group_key.R")
            .agrees_with(picture(stage + soft_box(key), groups).channel("light_group_key.R"),
                         default_bias, 0.05));
    EXPECT_TRUE(joint.channel("light_group_default.R")
                    .agrees_with(picture(stage + ball() + soft_box(key) + sky(), groups)
                                     .channel("light_group_default.R"),
                                 default_bias, 0.05));
}

TEST(LightFactors, ScaleTheirOwnLayers) {
    const std::string stage =
        camera_at("0,-0.5,0.5", 9) + ground(bsdf("blendbsdf", number("weight", 0.5) + red + steel));
    const std::string layers = path_tracer(2, text("aovs", "shading"));
    const PictureEstimate ours =
        picture(stage + soft_box(number("diffuse", 0.5) + number("specular", 3)), layers);
    const auto twin = [&](double stops) {
        return picture(stage + soft_box(number("exposure", stops)), layers);
    };
    EXPECT_TRUE(ours.channel("direct_diffuse.B")
                    .agrees_with(twin(-1).channel("direct_diffuse.B"), default_bias, 0.05));
    EXPECT_TRUE(
        ours.channel("direct_specular.B")
            .agrees_with(twin(std::log2(3)).channel("direct_specular.B"), default_bias, 0.05));
    EXPECT_EQ(picture(stage + soft_box("", hidden_from({"specular"})), layers)
                  .channel("direct_specular.B")
                  .mean(),
              0);

    const std::string fog = camera_at("0,0,1.9", 20) + fog_box();
    EXPECT_TRUE(are_twins(fog + soft_box(number("volume", 2) + number("diffuse", 0)),
                          fog + soft_box(number("exposure", 1)), volume_tracer));
}

TEST(TraceSets, ChooseWhatAMaterialsRaysSee) {
    const auto floor = [](const std::string& sets) { return ground(al_surface(no_coat + sets)); };
    const std::string stage = low_view() + lamps, prop = text("sets", "props");
    EXPECT_TRUE(
        are_twins(stage + floor(text("traceSetAll", "-props")) + ball(prop), stage + floor("")));
    EXPECT_TRUE(are_twins(stage + floor(text("traceSetDiffuse", "-props")) + ball(prop),
                          stage + floor("") + ball("", black)));
    EXPECT_TRUE(are_twins(stage + floor(text("traceSetShadows", "-props")) + ball(prop, black),
                          stage + floor("")));
    // A set that is named keeps the shapes that are in none.
    const std::string far = shape("disk", at("0,0,-1") + text("sets", "walls"));
    EXPECT_TRUE(are_twins(stage + floor(text("traceSetAll", "walls")) + far + ball(prop),
                          stage + floor("")));
    EXPECT_TRUE(are_twins(stage + floor(text("traceSetAll", "walls")) + far + ball(),
                          stage + floor("") + ball()));
}

TEST(TraceSets, KeepASubsurfaceWalkToItsOwnBody) {
    const auto wax = [](const std::string& place, const std::string& more,
                        const std::string& controls = "") {
        return shape("cube", at(place, "1,1,0.1") + controls +
                                 al_surface(no_coat + white_base + number("sss_mix", 1) +
                                            number("sss_density_scale", 0.3) + more));
    };
    const std::string stage = camera_at("0,0,2", 5, 256) +
                              emitter("directional", "<vector name='direction' value='0,0,1'/>" +
                                                         text("shadowed_by", ""));
    const std::string other = wax("0,0,-0.15", "", text("sets", "other") + no_bounce);
    const PictureEstimate alone = picture(stage + wax("0,0,0", ""));
    EXPECT_TRUE(picture(stage + wax("0,0,0", text("sssTraceSet", "-other")) + other)
                    .agrees_with(alone, default_bias, 0.1));
    EXPECT_LT(picture(stage + wax("0,0,0", "") + other).mean(), 0.8 * alone.mean());
}

TEST(Visibility, HoldsInAPrelitRender) {
    PrelitSet set;
    set.width = 24;
    set.height = 16;
    const Image plate = set.photograph("", 16);
    std::string ghost = PrelitSet::red_ball();
    ghost.insert(ghost.rfind("</shape>"), no_bounce + hidden_from({"camera", "shadow"}));
    const Image prelit = set.prelit(ghost, 4);
    for (size_t pixel = 0; pixel < plate.window.pixel_count(); ++pixel)
        ASSERT_NEAR(value_at(prelit, pixel, "R"), value_at(plate, pixel, "R"), 1e-5);
}

TEST(Environments, APrelitRenderCanExchangeItsSky) {
    const Workspace workspace;
    workspace.write_exr("plate.exr", 8, 8, std::vector<float>(64, 0.2F));
    std::string view = low_view(256);
    view.insert(view.rfind("</sensor>"), text("plate", "plate.exr"));
    const std::string skies =
        sky(text("role", "removed")) + sky(text("role", "synthetic") + number("exposure", 1));
    EXPECT_TRUE(
        PictureEstimate(workspace.load(path_tracer() + view + skies + ground(bsdf("prelit"))),
                        render_with_layers)
            .agrees_with(0.4, 0.004, 0.05));
}

TEST(LightLinks, ANameThatMatchesNothingIsAWarning) {
    const auto messages = [](const std::string& scene) {
        return Workspace().messages(path_tracer() + low_view() + ball() + scene);
    };
    EXPECT_THAT(
        messages(sky(text("illuminates", "bal"))),
        HasSubstr(
            R"(warning: "illuminates" names "bal", which is no shape's id or set; did you mean "ball"?)"));
    EXPECT_THAT(messages(sky(text("shadowed_by", "* !wall*"))),
                HasSubstr(R"("shadowed_by" names "wall*")"));
    EXPECT_THAT(messages(sky(text("shadowed_by", "! ball"))), HasSubstr("has a mark with no name"));
    EXPECT_EQ(messages(sky(text("illuminates", "b*l*"))), "");

    std::string many;
    for (int index = 0; index < 29; ++index)
        many += named("s" + std::to_string(index), "disk", "") +
                emitter("point", text("shadowed_by", "s" + std::to_string(index)));
    EXPECT_THAT(messages(many), HasSubstr("more than 28 different sets of shapes"));
}

}  // namespace
}  // namespace scrim::still_life

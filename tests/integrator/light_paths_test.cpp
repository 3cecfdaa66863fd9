// Each mixture of light-path techniques against the path tracer, in scenes where that converges.
#include "integrator/aov/develop.h"
#include "integrator/bidirectional/bidirectional_integrator.h"
#include "integrator/bidirectional/light_path_plan.h"
#include "integrator/frame/render.h"
#include "integrator/path/path_integrator.h"
#include "tests/support/al_xml.h"
#include "tests/support/openpbr_xml.h"
#include "tests/support/prelit_set.h"

namespace scrim {
namespace {

std::string placed(const std::string& size, const std::string& place,
                   const std::string& turn = "") {
    return to_world("<scale value='" + size + "'/>" + turn + "<translate value='" + place + "'/>");
}

std::string matte(const std::string& color) {
    return bsdf("twosided", bsdf("diffuse", rgb("reflectance", color)));
}

const std::string face_down = "<rotate x='1' angle='90'/>", face_up = "<rotate x='1' angle='-90'/>";

/// A floor and two walls, with a thing or two on the floor.
struct Corner {
    std::string lights = shape("rectangle", placed("0.5", "0.3,1.3,0.2", face_down) +
                                                emitter("area", rgb("radiance", "30, 25, 20")));
    std::string things = shape("sphere", placed("0.45", "0.1,0.5,0") + bsdf("dielectric")) +
                         shape("cube", placed("0.1,0.4,0.6", "0.85,0.41,0") +
                                           bsdf("roughconductor", number("alpha", 0.2)));
    std::string floor = matte("0.7, 0.6, 0.4");
    std::string integrator, lens, film_body, filter = "box";
    std::string camera = "perspective";
    std::string place = to_world("<lookat origin='0.6,1.1,2.2' target='0,0.3,0' up='0,1,0'/>");
    int depth = 7;
    int samples = 16;  // With light paths.

    Shot load(int count, const std::string& more = "") const {
        return Workspace().load(
            plugin("integrator", "volpath", integer("max_depth", depth) + integrator + more) +
            plugin("sensor", camera,
                   (camera == "orthographic" ? "" : number("fov", 40)) + place + lens +
                       film(16, 12, filter, film_body) +
                       plugin("sampler", "sobol", integer("sample_count", count))) +
            shape("rectangle", placed("1.2", "0,0,0", face_up) + floor) +
            shape("rectangle", placed("1.2", "0,1,-0.8") + matte("0.3, 0.6, 0.7")) +
            shape("rectangle",
                  placed("1.2", "-0.9,1,0", "<rotate y='1' angle='90'/>") + matte("0.6")) +
            lights + things);
    }

    PictureEstimate by_path_tracing() const {
        return {load(96, text("caustics", "off")), render_with_layers};
    }

    PictureEstimate by(const TechniqueChoice& choice) const {
        return {load(samples), [&](const Shot& shot) {
                    LightPathPlan plan(shot);
                    plan.choice = choice;
                    FrameRender frame(shot,
                                      with_light_paths(shot, make_path_integrator(shot), plan), {});
                    frame.run([] { return false; });
                    EXPECT_EQ(frame.counts().invalid_samples, 0);
                    return develop_all(frame.film(), shot);
                }};
    }
};

/// So many that they take most of the indirect light from the path tracer.
constexpr TechniqueChoice all_techniques{6, true, true};

/// Merging blurs, which moves a little light between blocks.
constexpr double merging_bias = 0.002;

/// Of the light that the techniques share. Direct light would only dilute an error.
void expect_each_agrees(Corner corner, const std::vector<TechniqueChoice>& choices,
                        double precision = 0.07) {
    corner.integrator += text("path_indirect", "C.*[DGV].+[LOB]");
    const PictureEstimate plain = corner.by_path_tracing();
    for (const TechniqueChoice& choice : choices) {
        SCOPED_TRACE(testing::Message() << choice.light_paths << " paths, connects "
                                        << choice.connects << ", merges " << choice.merges);
        const PictureEstimate ours = corner.by(choice);
        for (const char* channel : {"path_indirect.R", "path_indirect.B"}) {
            const PictureEstimate truth = plain.channel(channel);
            EXPECT_TRUE(
                ours.channel(channel).agrees_with(truth, merging_bias * truth.mean(), precision));
        }
    }
}

void expect_agreement(const Corner& corner, const TechniqueChoice& choice = all_techniques,
                      double precision = 0.07) {
    expect_each_agrees(corner, {choice}, precision);
}

TEST(LightPaths, EveryCombinationAgreesWithThePathTracer) {
    expect_each_agrees({}, {{6, false, false},
                            {6, false, true},
                            {6, true, false},
                            {6, true, true},
                            {0.5F, true, true}});
}

TEST(LightPaths, StartAtEveryKindOfLight) {
    const Workspace workspace;
    std::vector<float> sky(size_t{16} * 8, 0.2F);
    sky[2 * 16 + 6] = sky[2 * 16 + 7] = 40;
    workspace.write_exr("sky.exr", 16, 8, sky);
    const std::string glow = emitter("area", rgb("radiance", "20")), above = "0.3,1.3,0.2";
    for (const std::string& light :
         {shape("sphere", placed("0.33", above) + glow), shape("cube", placed("0.3", above) + glow),
          shape("disk", placed("0.55", above, face_down) +
                            emitter("area", "<texture type='checkerboard' name='radiance'/>")),
          shape("cylinder", placed("0.3,0.3,0.7", above) + glow),
          shape("cube", placed("0.3", above) + al_surface(number("emission_strength", 20))),
          emitter("constant"), emitter("envmap", text("filename", workspace.path("sky.exr"))),
          Corner().lights + emitter("constant", rgb("radiance", "0.5"))}) {
        SCOPED_TRACE(light);
        expect_agreement({.lights = light});
    }
}

/// Without a delta lobe the path tracer finds all of their light.
TEST(LightPaths, StartAtLightsThatNoRayCanHit) {
    const std::string things =
        shape("sphere", placed("0.45", "0.1,0.5,0") + bsdf("roughconductor", number("alpha", 0.3)));
    for (const std::string& light :
         {emitter("point", "<point name='position' value='0.5,1.5,0.6'/>"),
          emitter("spot",
                  to_world("<lookat origin='1,2,1' target='0,0,0'/>") + number("cutoff_angle", 25)),
          emitter("directional", "<vector name='direction' value='-1,-2,-1'/>")}) {
        SCOPED_TRACE(light);
        expect_agreement({.lights = light, .things = things});
    }
}

TEST(LightPaths, KeepTheirWavelengthThroughDispersiveGlass) {
    for (const double roughness : {0.0, 0.3}) {
        SCOPED_TRACE(roughness);
        const std::string flint = all_glass + number("specular_roughness", roughness) +
                                  number("coat_weight", 0.5) + dispersion(8);
        expect_agreement({.things = shape("sphere", placed("0.45", "0.1,0.5,0") + openpbr(flint)),
                          .floor = openpbr(number("fuzz_weight", 1)),
                          .samples = 32},
                         all_techniques, 0.1);
    }
}

TEST(LightPaths, ReachEveryKindOfCamera) {
    expect_agreement({.lens = number("aperture_radius", 0.3) + number("focus_distance", 1.2),
                      .camera = "thinlens"});
    expect_agreement({.camera = "orthographic"});
    expect_agreement({.lens = number("near_clip", 1.9) + number("principal_point_offset_x", 0.2)});
    expect_agreement({.film_body = integer("crop_offset_x", 5) + integer("crop_offset_y", 4) +
                                   integer("crop_width", 9) + integer("crop_height", 8),
                      .filter = "mitchell"},
                     all_techniques, 0.08);
}

TEST(LightPaths, KeepToTheDepthLimit) {
    const std::string veil =
        shape("rectangle", placed("0.5", "0.3,1.1,0.2", face_up) + bsdf("thindielectric"));
    for (const int depth : {3, 4, 5}) {
        SCOPED_TRACE(depth);
        expect_agreement({.things = Corner().things + veil, .depth = depth, .samples = 32},
                         {3, true, true});
    }
}

TEST(LightPaths, FollowWhatMoves) {
    const auto between = [](const std::string& first, const std::string& last) {
        return "<animation name='to_world'><transform time='0'>" + first +
               "</transform><transform time='1'>" + last + "</transform></animation>";
    };
    const std::string lamp = "<scale value='0.5'/>" + face_down, ball = "<scale value='0.4'/>";
    expect_agreement(
        {.lights = shape("rectangle", between(lamp + "<translate x='0.6' y='1.3'/>",
                                              lamp + "<translate y='1.3'/>") +
                                          emitter("area")),
         .things = shape("sphere", between(ball + "<translate x='-0.3' y='0.5'/>",
                                           ball + "<translate x='0.5' y='0.5'/>") +
                                       bsdf("dielectric")),
         .lens = number("shutter_close", 1),
         .place = between("<lookat origin='0.6,1.1,2.2' target='0,0.3,0' up='0,1,0'/>",
                          "<lookat origin='0,1.4,1.8' target='0.3,0.3,0' up='0,1,0'/>")},
        {6, false, true});
}

TEST(LightPaths, ScatterAsThePathTracerDoes) {
    const std::string ball = placed("0.45", "0.1,0.5,0");
    const std::string bumps = "<texture type='al_fractal' name='texture'/>";
    for (const std::string& material :
         {bsdf("plastic"), bsdf("roughdielectric", number("alpha", 0.25)),
          bsdf("mask", number("opacity", 0.6) + bsdf("conductor")),
          bsdf("bumpmap", number("scale", 0.1) + bumps + bsdf("dielectric")),
          bsdf("bumpmap", number("scale", 0.1) + bumps + bsdf("roughplastic")),
          al_surface(number("backlight_strength", 2)),
          al_surface(number("sss_mix", 1) + text("sss_mode", "random_walk"))}) {
        SCOPED_TRACE(material);
        expect_agreement({.things = shape("sphere", ball + material), .samples = 24},
                         {4, true, true});
    }
}

TEST(LightPaths, FollowSteepBumpAndBumpThatFades) {
    for (const double frequency : {3.0, 60.0}) {
        SCOPED_TRACE(frequency);
        const std::string bump = number("bump_scale", 0.5 / frequency) +
                                 "<texture type='al_fractal' name='bump'>" +
                                 number("frequency", frequency) + integer("octaves", 1) +
                                 flag("rmp_clamp_enable", false) + "</texture>";
        const std::string glass = al_surface(clear_glass + coat(1, 0, 1.5) + bump);
        expect_agreement({.things = shape("sphere", placed("0.45", "0.1,0.5,0") + glass),
                          .floor = al_surface(coat(1, 0, 6) + bump),
                          .samples = 24},
                         {4, true, true});
    }
}

TEST(LightPaths, LeaveBiasedOverridesToThePathTracer) {
    for (const std::string& bias :
         {flag("transparent_shadows", true), flag("transmission_caustic_paths", false)}) {
        SCOPED_TRACE(bias);
        expect_agreement(
            {.things = shape("sphere", placed("0.45", "0.1,0.5,0") +
                                           al_surface(clear_glass + coat(1, 0, 1.5) + bias)),
             .samples = 48},
            {2, true, true});
    }
}

TEST(LightPaths, CrossNestedDielectrics) {
    const auto solid = [](double ior, int priority) {
        return bsdf("dielectric", number("int_ior", ior) + integer("priority", priority));
    };
    expect_agreement({.things = shape("cube", placed("0.7,0.3,0.6", "0,0.2,0") + solid(1.33, 2)) +
                                shape("sphere", placed("0.3", "0.1,0.5,0") + solid(1.7, 1)),
                      .samples = 32},
                     {3, true, true});
    SCOPED_TRACE("with the lamp inside");
    expect_agreement({.things = shape("cube", placed("0.7,0.9,0.6", "0,0.7,0") + solid(1.33, 2))});
}

TEST(LightPaths, ScatterInMedia) {
    const std::string fog = "<medium type='homogeneous' name='interior'>" +
                            rgb("sigma_t", "0.6, 0.8, 1") + number("albedo", 0.9) +
                            plugin("phase", "hg", number("g", 0.4)) + "</medium>";
    const std::string ball = shape("sphere", placed("0.3", "0.2,0.7,0") + bsdf("dielectric"));
    for (const std::string& things :
         {ball + shape("cube", placed("0.8,0.7,0.7", "0,0.71,0") + bsdf("null") + fog),
          shape("cube", placed("0.7,0.5,0.6", "0,0.51,0") +
                            bsdf("dielectric", number("int_ior", 1.1)) + fog)}) {
        SCOPED_TRACE(things);
        expect_agreement({.things = things, .samples = 48}, {3, true, true});
    }
}

/// Merging would lose the part of each kernel that lies outside.
TEST(LightPaths, LeaveADenseMediumToThePathTracer) {
    const std::string milk = "<medium type='homogeneous' name='interior'>" +
                             number("sigma_t", 100) + number("albedo", 1) + "</medium>";
    expect_agreement(
        {.things = shape("cube", placed("0.7,0.3,0.6", "0,0.31,0") +
                                     bsdf("dielectric", number("int_ior", 1.05)) + milk),
         .samples = 48},
        {3, false, true}, 0.1);
}

TEST(LightPaths, FollowVisibilityLinksAndFactors) {
    const auto lamp = [](const std::string& controls) {
        return shape("rectangle", placed("0.5", "0.3,1.3,0.2", face_down) +
                                      emitter("area", rgb("radiance", "30, 25, 20") + controls));
    };
    const auto card = [](const std::string& controls, const std::string& material = matte("0.8")) {
        return Corner().things + shape("rectangle", placed("0.5", "-0.2,1.05,0.2", face_up) +
                                                        material + text("sets", "card") + controls);
    };
    const std::string glossy = bsdf("roughplastic", number("alpha", 0.2));
    for (const Corner& corner : std::vector<Corner>{
             {.lights = lamp(flag("visible_camera", false) + number("diffuse", 0.3) +
                             number("specular", 2)),
    .floor = glossy},
             {.lights = lamp(text("illuminates", "!sphere_1") + text("shadowed_by", "!card")),
             .things = card("")},
             {.things = card(flag("visible_specular", false) + flag("visible_camera", false)),
             .floor = glossy},
             {.things = card(flag("visible_diffuse", false) + flag("visible_shadow", false)),
             .floor = glossy + flag("visible_transmission", false)},
             {.things = card(flag("visible_diffuse", false), bsdf("mask", matte("0.8")))},
             {.things = card(""), .floor = al_surface(text("trace_set_all", "-card"))},
             {.lights = emitter("spot", to_world("<lookat origin='1,2,1' target='0,0,0'/>") +
                                            number("radius", 0.8) + number("cutoff_angle", 50))},
             {.lights = emitter("directional", "<vector name='direction' value='-1,-2,-1'/>" +
                                                   number("angle", 40))}}) {
        SCOPED_TRACE(corner.lights + corner.things + corner.floor);
        expect_agreement(corner, all_techniques, 0.1);
    }
}

TEST(LightPaths, CrossAFogThatOnlySomeRaysSee) {
    for (const char* ray : {"visible_camera", "visible_shadow", "visible_diffuse"}) {
        SCOPED_TRACE(ray);
        expect_agreement(
            {.things = Corner().things +
                       shape("cube", placed("0.7,0.55,0.7", "0,0.56,0") + bsdf("null") +
                                         flag(ray, false) +
                                         "<medium type='homogeneous' name='interior'/>")},
            all_techniques, 0.1);
    }
}

TEST(LightPaths, PutTheirLightInTheSameLayers) {
    const Corner corner{
        .lights = Corner().lights +
                  emitter("constant", rgb("radiance", "0.5") + text("light_group", "sky")),
        .floor = bsdf("roughplastic",
                      rgb("diffuse_reflectance", "0.7, 0.6, 0.4") + number("alpha", 0.4)),
        .integrator = text("aovs", "all") + text("path_caustic", "CD[GS]+L") +
                      text("path_seen", "CS+D.*L") + text("path_bounced", "C.*DD.*B"),
        .samples = 48};
    const auto ours = corner.by({3, true, true}), plain = corner.by_path_tracing();
    for (const std::string layer :
         {"light_group_sky", "light_group_default", "direct_diffuse", "indirect_diffuse",
          "indirect_specular", "refraction", "path_caustic", "path_seen", "path_bounced"}) {
        const PictureEstimate truth = plain.channel(layer + ".G");
        EXPECT_TRUE(
            ours.channel(layer + ".G").agrees_with(truth, merging_bias * truth.mean(), 0.15))
            << layer;
    }
}

}  // namespace
}  // namespace scrim

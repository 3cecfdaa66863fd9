#include <gmock/gmock.h>

#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::FloatNear;
using testing::HasSubstr;
using testing::Pointwise;

/// The matrices are the Academy's, from each space to ACES2065-1.
constexpr const char* config_without_roles = R"(
file_rules:
  - !<Rule> {name: bytes, colorspace: gamma2, pattern: "*", extension: ppm}
  - !<Rule> {name: Default, colorspace: lin709}
displays:
  monitor:
    - !<View> {name: Root, colorspace: gamma2}
    - !<View> {name: Raw, colorspace: data}
    - !<View> {name: Broken, colorspace: lost}
  projector:
    - !<View> {name: Flat, colorspace: lin709}
colorspaces:
  - !<ColorSpace> {name: ap0}
  - !<ColorSpace> {name: data, isdata: true}
  - !<ColorSpace> {name: lost, from_scene_reference: !<FileTransform> {src: gone.cube}}
  - !<ColorSpace>
    name: acescg
    to_scene_reference: !<MatrixTransform> {matrix: [0.6954522414, 0.1406786965, 0.1638690622, 0,
      0.0447945634, 0.8596711185, 0.0955343182, 0, -0.0055258826, 0.0040252103, 1.0015006723, 0,
      0, 0, 0, 1]}
  - !<ColorSpace>
    name: lin709
    to_scene_reference: !<MatrixTransform> {matrix: [0.4396329819, 0.3829886982, 0.1773783199, 0,
      0.0897764430, 0.8134394287, 0.0967841283, 0, 0.0175411704, 0.1115465533, 0.8709122763, 0,
      0, 0, 0, 1]}
  - !<ColorSpace>
    name: gamma2
    to_scene_reference: !<GroupTransform>
      children:
        - !<ExponentTransform> {value: [2, 2, 2, 1]}
        - !<ColorSpaceTransform> {src: lin709, dst: ap0}
)";

/// Rec. 709's red at this strength, in ACEScg.
std::vector<float> red_in_acescg(float red) {
    return {0.613097F * red, 0.070194F * red, 0.020616F * red};
}

class Colour : public testing::Test {
protected:
    Colour() {
        workspace.write("red.ppm", "P3 1 1 255 102 0 0\n");
        write_sky("0.25");
    }

    void use_config(const std::string& roles =
                        "rendering: acescg, scene_linear: ap0, "
                        "aces_interchange: ap0") {
        workspace.write("config.ocio",
                        "ocio_profile_version: 2\nroles: {" + roles + "}" + config_without_roles);
        config = "config.ocio";
    }

    void write_sky(const std::string& color) const {
        workspace.write_scene(camera_at("0,0,5", 10) + emitter("constant", rgb("radiance", color)));
    }

    void write_glowing_texture(const std::string& more = "") const {
        const std::string texture = "<texture name='radiance' type='bitmap'>" +
                                    text("filename", "red.ppm") + more + "</texture>";
        workspace.write_scene(camera_at("0,0,5", 10) +
                              shape("rectangle", emitter("area", texture)));
    }

    Outcome run(const std::string& arguments) const {
        return run_scrim(workspace, arguments, "OCIO=" + config);
    }

    Image rendered() const {
        const Outcome outcome = run("render scene.xml --float --res 1x1");
        EXPECT_EQ(outcome.status, 0) << outcome.errors;
        return read_exr(workspace.path("scene.exr"));
    }

    void expect_light(const std::vector<float>& wanted) const {
        const std::vector<float> bgr = rendered().values;
        EXPECT_THAT((std::vector{bgr[2], bgr[1], bgr[0]}), Pointwise(FloatNear(3e-5), wanted));
    }

    std::vector<int> shown(const std::string& command) const {
        const Outcome outcome = run(command + " -o shown.png");
        EXPECT_EQ(outcome.status, 0) << outcome.errors;
        const std::vector<uint8_t> bytes = read_stored_image(workspace.path("shown.png")).bytes;
        return {bytes[0], bytes[1], bytes[2]};
    }

    std::string refusal(const std::string& arguments) const {
        const Outcome outcome = run(arguments);
        EXPECT_EQ(outcome.status, 2) << arguments;
        return outcome.errors;
    }

    Workspace workspace;
    std::string config;
};

TEST_F(Colour, ExposureAndTheFilmicCurveShapeOnlyWhatIsForAScreen) {
    write_sky("0.09, 0.25, 2");
    EXPECT_EQ(shown("render scene.xml --exposure 1"), (std::vector{118, 188, 255}));
    // 0.18 stays, 0.5 becomes 0.4531, and 4 becomes 0.9252.
    EXPECT_EQ(shown("render scene.xml --exposure 1 --view filmic"), (std::vector{118, 179, 246}));
    ASSERT_EQ(run("render scene.xml --exposure -2 --preview p.png").status, 0);
    EXPECT_EQ(read_stored_image(workspace.path("p.png")).bytes[2], 188);
    EXPECT_EQ(read_exr(workspace.path("scene.exr")).values[0], 2);
}

TEST_F(Colour, RefusesViewFlagsThatCannotWork) {
    EXPECT_THAT(refusal("render scene.xml --exposure 1"), HasSubstr("EXR stays linear"));
    EXPECT_THAT(refusal("render scene.xml -o a.png --exposure nan"), HasSubstr("--exposure"));
    EXPECT_THAT(refusal("render scene.xml -o a.png --view aces"), HasSubstr("srgb, filmic"));
}

TEST_F(Colour, WithoutAConfigTexturesAreSrgbOrLinear) {
    write_glowing_texture(text("color_space", "linear"));
    expect_light({0.4F, 0, 0});
    write_glowing_texture(text("color_space", "sRGB"));
    expect_light({0.132868F, 0, 0});
    write_glowing_texture(text("color_space", "acescg"));
    EXPECT_THAT(refusal("check scene.xml"), HasSubstr("unless $OCIO is set"));
    write_glowing_texture(text("color_space", "srgb") + flag("raw", true));
    EXPECT_THAT(refusal("check scene.xml"), HasSubstr("contradicts"));
}

TEST_F(Colour, TexturesGoByTheirSpaceOrElseByTheFileRules) {
    use_config();
    write_glowing_texture();
    expect_light(red_in_acescg(0.16F));
    write_glowing_texture(text("color_space", "lin709"));
    expect_light(red_in_acescg(0.4F));
    for (const std::string& untouched : {flag("raw", true), text("color_space", "data")}) {
        write_glowing_texture(untouched);
        expect_light({0.4F, 0, 0});
    }
    workspace.write_scene(camera_at("0,0,5", 10) + emitter("envmap", text("filename", "red.ppm")));
    expect_light(red_in_acescg(0.16F));
}

TEST_F(Colour, ConstantsAreInTheWorkingSpaceAndSpectraAreBroughtToIt) {
    use_config();
    write_sky("1, 0.5, 0");
    expect_light({1, 0.5F, 0});
    // Illuminant E, which is (1.2048, 0.9483, 0.9089) in Rec. 709.
    workspace.write_scene(camera_at("0,0,5", 10) +
                          emitter("constant", "<spectrum name='radiance' value='1'/>"));
    expect_light({1.10369F, 0.96576F, 0.91932F});
}

TEST_F(Colour, TheHeaderDescribesTheWorkingSpace) {
    use_config();
    const Image aces = rendered();
    EXPECT_EQ(aces.attributes.at("colorSpace"), HeaderValue("acescg"));
    EXPECT_EQ(aces.chromaticities,
              (Chromaticities{
                  {0.713F, 0.293F}, {0.165F, 0.83F}, {0.128F, 0.044F}, {0.32168F, 0.33767F}}));
    use_config("scene_linear: lin709, aces_interchange: ap0");
    EXPECT_EQ(rendered().chromaticities, rec709);
    use_config("scene_linear: acescg");
    EXPECT_EQ(rendered().chromaticities, std::nullopt);
}

TEST_F(Colour, PreviewsGoThroughTheConfigsViews) {
    use_config();
    write_glowing_texture();
    EXPECT_EQ(shown("render scene.xml"), (std::vector{102, 0, 0}));
    EXPECT_EQ(shown("render scene.xml --exposure 2"), (std::vector{204, 0, 0}));
    EXPECT_EQ(shown("render scene.xml --view raw"), (std::vector{25, 3, 1}));
    EXPECT_EQ(shown("render scene.xml --view projector/Flat"), (std::vector{41, 0, 0}));
}

TEST_F(Colour, CompShowsAFileByItsOwnPrimaries) {
    write_glowing_texture();
    rendered();
    use_config();
    EXPECT_EQ(shown("comp scene.exr"), (std::vector{93, 0, 0}));  // The root of sRGB's 0.1329.
    rendered();
    config = "";
    EXPECT_EQ(shown("comp scene.exr"), (std::vector{111, 0, 0}));  // 0.16 in sRGB.
}

TEST_F(Colour, SaysWhatIsWrongWithAConfigBeforeRendering) {
    config = "missing.ocio";
    EXPECT_THAT(refusal("check scene.xml"), HasSubstr("missing.ocio: the config that $OCIO names"));
    config = "red.ppm";
    EXPECT_THAT(refusal("render scene.xml"), HasSubstr("cannot be read"));
    use_config("default: ap0");
    EXPECT_THAT(refusal("check scene.xml"), HasSubstr("needs the role"));
    use_config("rendering: gamma2, aces_interchange: ap0");
    EXPECT_THAT(refusal("check scene.xml"), HasSubstr("not linear"));
    use_config();
    EXPECT_THAT(refusal("render scene.xml -o a.png --view filmic"),
                HasSubstr(R"("Root", "Raw", "Broken", "projector/Flat")"));
    EXPECT_THAT(refusal("render scene.xml --preview a.png --view Broken"), HasSubstr("gone.cube"));
    EXPECT_THROW(read_file(workspace.path("scene.exr")), InputError);
    write_glowing_texture(text("color_space", "log"));
    EXPECT_THAT(refusal("check scene.xml"), HasSubstr(R"(space "log"; choose from "ap0")"));
}

}  // namespace
}  // namespace scrim

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include "integrator/frame/render.h"
#include "tests/support/image_files.h"

namespace scrim {
namespace {

using testing::HasSubstr;

/// Scenes with a texture whose right half is NaN.
class InvalidSamplesTest : public testing::Test {
protected:
    std::string half_nan(const std::string& name) const {
        return nan_texture(workspace, name, {false, true});
    }

    std::string pane(const std::string& shape_id, const std::string& material_id) const {
        const auto id = [](const std::string& name) {
            return name.empty() ? "" : " id='" + name + "'";
        };
        return "<shape type='rectangle'" + id(shape_id) + "><bsdf type='diffuse'" +
               id(material_id) + ">" + half_nan("reflectance") + "</bsdf></shape>";
    }

    Shot load(const std::string& things, const std::string& integrator = path_tracer()) const {
        return workspace.load(integrator + camera_at("0,0,5", 10) + emitter("constant") + things);
    }

    Workspace workspace;
};

std::string warnings_of(const Shot& shot) { return warnings_about(render(shot).counts, "a.xml"); }

TEST_F(InvalidSamplesTest, NameTheirPixelSampleStageAndMaterial) {
    const RenderCounts counts = render(load(pane("wall", "paint"))).counts;
    const std::vector<Diagnostic> found = diagnose(counts, "a.xml");
    ASSERT_GE(found.size(), 2);
    EXPECT_EQ(found[0].message(),
              "a.xml: warning: 2048 samples were not finite and were dropped; does a texture hold "
              "a NaN?");
    EXPECT_EQ(found[1].code, Code::invalid_sample);
    EXPECT_EQ(found[1].node, "paint");
    EXPECT_THAT(
        found[1].text,
        testing::MatchesRegex("sample 0 of pixel [4-7],0 is not finite in next-event "
                              "estimation, at the material \"paint\" of the shape \"wall\" .*"));
}

TEST_F(InvalidSamplesTest, NameTheShapeEvenIfItsMaterialHasNoId) {
    EXPECT_THAT(warnings_of(load(pane("wall", ""))),
                HasSubstr("at the material \"diffuse_1\" of the shape \"wall\""));
}

TEST_F(InvalidSamplesTest, BlameTheCutOutThatAShadowRayCrossed) {
    const std::string veil = "<shape type='rectangle' id='veil'>" +
                             to_world("<scale value='9'/><translate x='-3' z='6'/>") +
                             bsdf("thindielectric", half_nan("specular_transmittance")) +
                             "</shape>";
    const Shot shot = load(shape("rectangle") + veil, plugin("integrator", "volpath"));
    EXPECT_THAT(warnings_of(shot), testing::ContainsRegex("in a shadow ray, at [^\n]*\"veil\""));
}

TEST_F(InvalidSamplesTest, BlameABrokenLightAndNotWhatItShinesOn) {
    const std::string light =
        "<shape type='rectangle' id='panel'>" + emitter("area", half_nan("radiance")) + "</shape>";
    EXPECT_THAT(warnings_of(load(light)),
                HasSubstr("pixel 4,0 is not finite in emission, at the light \"panel\""));
}

TEST_F(InvalidSamplesTest, AreCountedInDataAovs) {
    // With one segment nothing is shaded, so only the albedo meets the texture.
    Shot shot = load(pane("wall", "paint"), path_tracer(1));
    EXPECT_EQ(render(shot).counts.invalid_samples, 0);
    shot.settings.layers.names = {"albedo"};
    const RenderCounts counts = render(shot).counts;
    EXPECT_EQ(counts.invalid_samples, counts.samples / 2);
    EXPECT_THAT(warnings_about(counts, "a.xml"),
                HasSubstr("sample 0 of pixel 4,0 is not finite in a data layer, at the material"));
}

TEST_F(InvalidSamplesTest, AreReportedAlikeOnAnyNumberOfThreads) {
    Shot shot = load(pane("wall", "paint"));
    shot.sensor.film.frame = {0, 0, 64, 64};
    shot.sensor.film.crop = {8, 24, 56, 40};
    const tbb::global_control most(tbb::global_control::max_allowed_parallelism, 4);
    const auto warnings_on = [&](int threads) {
        return tbb::task_arena(threads).execute([&] { return warnings_of(shot); });
    };
    EXPECT_THAT(warnings_on(1), testing::ContainsRegex("sample 0 of pixel 3[2-9],24 "));
    EXPECT_EQ(warnings_on(1), warnings_on(4));
}

}  // namespace

}  // namespace scrim

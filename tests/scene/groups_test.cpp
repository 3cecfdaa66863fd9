#include <gmock/gmock.h>

#include "tests/support/gltf_file.h"
#include "tests/support/scene_in_memory.h"

namespace scrim {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// Two cards under the node "pair". The left is "paint", as its material is.
class Groups : public GltfTest {
protected:
    Groups() {
        file.add_card(chalk("'name': 'paint',"), "{'name': 'paint', 'translation': [-1, 0, 0]}");
        file.add_card(chalk("'name': 'trim',"), "{'name': 'right card', 'translation': [1, 0, 0]}");
        file.add("nodes", "{'name': 'pair', 'children': [0, 1]}");
    }

    static std::string sun(const std::string& more = "") {
        return emitter("directional", "<vector name='direction' x='0' y='0' z='-1'/>" +
                                          rgb("irradiance", "3.1415927") + more);
    }
    static std::string grey(const std::string& shade, const std::string& name = "") {
        return "<bsdf type='diffuse'" + (name.empty() ? "" : " name='" + name + "'") + ">" +
               rgb("reflectance", shade) + "</bsdf>";
    }
    static std::string group(const std::string& body) { return shape("group", body); }

    /// The left and the right, in hundredths.
    std::pair<long, long> sides(const std::string& body) const {
        const FrontPicture picture = render_front(workspace, front_view() + body);
        return {std::lround(100 * picture.at(-1, 0)), std::lround(100 * picture.at(1, 0))};
    }
};

TEST_F(Groups, MoveTheirShapesAndLightsTogether) {
    const std::string lamp =
        emitter("point", "<point name='position' x='0' y='0' z='1'/>" + rgb("intensity", "1"));
    const std::string both =
        shape("rectangle", to_world("<scale value='0.5'/>") + grey("1")) + lamp;
    const FrontPicture picture =
        render_front(workspace, front_view() + group(to_world("<translate x='0.625' y='0.125'/>") +
                                                     group(to_world("<scale value='2'/>") + both)));
    EXPECT_NEAR(picture.centroid().x, 0.625, 0.01);
    EXPECT_NEAR(pi * picture.at(0.6F, 0.1F), 0.25, 0.002);
}

TEST_F(Groups, PlaceAndBlurAnAsset) {
    const std::string slide =
        "<animation name='to_world'><transform time='0'><translate y='0'/></transform><transform "
        "time='1'><translate y='1'/></transform></animation>";
    const FrontPicture picture =
        render_front(workspace, front_view(256, number("shutter_close", 1)) + sun() +
                                    placed(workspace, file, slide));
    EXPECT_NEAR(picture.centroid().y, 0.5, 0.01);
    EXPECT_NEAR(picture.at(0.5F, 1.3F), 0.625, 0.03);
}

TEST_F(Groups, GiveTheirMaterialToAllOrToOneByName) {
    EXPECT_EQ(sides(sun() + placed(workspace, file, grey("0.5"))), std::pair(50L, 50L));
    EXPECT_EQ(sides(sun() + placed(workspace, file, grey("0.2", "trim"))), std::pair(100L, 20L));
    EXPECT_EQ(sides(sun() + placed(workspace, file, grey("0.2", "paint") + grey("0.5"))),
              std::pair(20L, 50L));
    EXPECT_EQ(sides(sun() + group(grey("0.3") + placed(workspace, file, grey("0.5")))),
              std::pair(30L, 30L));
}

TEST_F(Groups, KnowAMaterialByItsOwnNameWhateverElseHasThat) {
    const std::string namesake = "<bsdf type='diffuse' id='trim'/>";
    EXPECT_EQ(sides(sun() + namesake + placed(workspace, file, grey("0.2", "trim"))),
              std::pair(100L, 20L));
}

TEST_F(Groups, TheLightsOfAnAssetAreCg) {
    Session session(
        test_context(),
        load_scene(workspace.write_scene(front_view() + placed(workspace, gltf_sample()))));
    session.commit();
    EXPECT_THAT(session.info().lights_by_role, testing::ElementsAre(testing::Key("synthetic")));
}

TEST_F(Groups, AreLinkedByTheNameOfAnyNode) {
    const std::string asset = placed(workspace, file);
    EXPECT_EQ(sides(sun(text("illuminates", "paint")) + asset), std::pair(100L, 0L));
    EXPECT_EQ(sides(sun(text("illuminates", "asset !right_card")) + asset), std::pair(100L, 0L));
    EXPECT_EQ(sides(sun(text("illuminates", "!pair")) + asset), std::pair(0L, 0L));
    EXPECT_EQ(
        sides(sun(text("illuminates", "props")) + placed(workspace, file, text("sets", "props"))),
        std::pair(100L, 100L));
}

TEST_F(Groups, WarnOfWhatNothingInThemTakes) {
    const auto said = [&](const std::string& body) {
        return workspace.messages(front_view() + sun() + placed(workspace, file, body));
    };
    EXPECT_THAT(
        said(flag("visible_camra", false)),
        HasSubstr(
            R"(nothing in gltf "asset" has a parameter "visible_camra"; did you mean "visible_camera"?)"));
    EXPECT_THAT(said(grey("1", "chrome")), HasSubstr(R"(has a parameter or a material "chrome")"));
    EXPECT_THAT(said("<ref id='nowhere'/>"), HasSubstr(R"(nothing has the id "nowhere")"));
    EXPECT_THAT(said("<ref id='asset'/>"), HasSubstr("in a circle"));
}

TEST_F(Groups, ShareAnAssetThatIsPlacedTwiceAndNameEveryCopy) {
    const std::string again =
        shape("gltf", text("filename", "asset.glb") + to_world("<translate y='2'/>"));
    const FrontPicture picture =
        render_front(workspace, front_view() + sun() + placed(workspace, file) + again,
                     {.aovs = {"cryptomatte"}});
    EXPECT_EQ(picture.info.triangles, 4);
    EXPECT_NEAR(picture.total(), 12, 1e-2);
    std::vector<std::string> manifests;
    for (const auto& [name, value] : picture.image.attributes) {
        if (name.ends_with("/manifest")) manifests.push_back(std::get<std::string>(value));
    }
    EXPECT_THAT(manifests, testing::UnorderedElementsAre(
                               AllOf(HasSubstr("\"paint\""), HasSubstr("\"paint_2\""),
                                     HasSubstr("\"right card\""), HasSubstr("\"right card_2\"")),
                               AllOf(HasSubstr("\"paint\""), HasSubstr("\"trim\""))));
}

TEST_F(Groups, CanBeInstanced) {
    const std::string scene = "<shape type='shapegroup' id='g'>" + placed(workspace, file) +
                              "</shape>" +
                              shape("instance", "<ref id='g'/>" + to_world("<scale value='0.5'/>"));
    EXPECT_NEAR(render_front(workspace, front_view() + sun() + scene).total(), 2, 1e-2);
}

TEST_F(Groups, FollowEditsAndChangedFilesAsAFreshLoadWould) {
    SceneDescription stage = empty_stage();
    stage.set(stage.add("shape", "gltf", "asset"), "filename",
              workspace.write("a.glb", file.as_glb()));
    Session session(test_context(), stage, small_render());
    const Image first = rendered(session);
    EXPECT_EQ(session.info().triangles, 4);

    SceneDescription& scene = session.scene();
    scene.set(scene.at("paint_material"), "base_color", RgbColor{1, 0, 0});
    scene.set(scene.at("right card"), "to_world", Matrix::translate({0.5F, 0, 0.5F}));
    const Image edited = rendered(session);
    EXPECT_FALSE(have_same_bits(edited, first));
    EXPECT_TRUE(have_same_bits(edited, render_afresh(scene)));

    file.add_card(chalk(), "{'translation': [0, 0, 1]}");
    workspace.write("a.glb", file.as_glb());
    session.commit();
    EXPECT_TRUE(have_same_bits(rendered(session), render_afresh(stage)));
    EXPECT_EQ(session.info().triangles, 6);
}

}  // namespace
}  // namespace scrim

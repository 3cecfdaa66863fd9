#include <gmock/gmock.h>

#include "tests/support/gltf_file.h"

namespace scrim {
namespace {

class GltfAnimation : public GltfTest {
protected:
    GltfAnimation() { file.add_card(unlit(), "{'scale': [0.25, 0.25, 1]}"); }

    float x_at(int frame, const std::string& body = "") const {
        return look(file, body, frame).centroid().x;
    }

    FrontPicture blurred() const {
        return render_front(
            workspace,
            front_view(256, number("shutter_close", 1)) + placed(workspace, file, number("fps", 1)),
            {.frame = 0});
    }

    float flow_at(float x, float y) const {
        const FrontPicture picture =
            render_front(workspace, front_view() + placed(workspace, file, number("fps", 1)),
                         {.frame = 0, .aovs = {"motion"}});
        return picture.at(x, y, int(picture.image.find_channel("motion.x").value()));
    }

    /// The card's right edge follows the second joint, and its left edge both by halves.
    void add_skin() {
        file = file.with("/nodes/0", "{'mesh': 0, 'skin': 0, 'translation': [50, 0, 0]}");
        file.add("nodes", "{'children': [2]}");
        file.add("nodes", "{'translation': [1, 0, 0]}");
        const int binds = file.floats({1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0,  0, 0, 1,
                                       1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1},
                                      16);
        file.add("skins", {{"joints", {1, 2}}, {"inverseBindMatrices", binds}});
        JsonValue attributes;
        attributes["JOINTS_0"] = file.shorts({0, 9, 9, 9, 1, 9, 9, 9, 1, 9, 9, 9, 0, 9, 9, 9}, 4);
        attributes["WEIGHTS_0"] =
            file.floats({0.5, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0.5, 0, 0, 0}, 4);
        attributes["JOINTS_1"] = file.shorts(std::vector<uint16_t>(16, 1), 4);
        attributes["WEIGHTS_1"] =
            file.floats({0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.5, 0, 0, 0}, 4);
        file.json["meshes"][0]["primitives"][0]["attributes"].update(attributes);
    }

    /// The second moves the right edge to the right, by 1.
    void add_morph_targets() {
        const int up = file.floats({0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0}, 3),
                  wider = file.floats({0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0}, 3);
        file.json["meshes"][0]["primitives"][0]["targets"] = {{{"POSITION", up}},
                                                              {{"POSITION", wider}}};
        file.json["nodes"][0].erase("scale");
    }
};

TEST_F(GltfAnimation, MovesLinearlyAndStandsBeyondItsKeys) {
    file.animate(0, "translation", {0.5, 1.5}, {-1, 0, 0, 1, 0, 0});
    EXPECT_NEAR(x_at(0), -1, 1e-3);
    EXPECT_NEAR(x_at(30), 0.5, 1e-3);
    EXPECT_NEAR(x_at(99), 1, 1e-3);
    EXPECT_NEAR(x_at(30, number("fps", 30)), 0, 1e-3);
    EXPECT_NEAR(x_at(30, text("animation", "none")), 0, 1e-3);
}

TEST_F(GltfAnimation, StepsOnTheFrameOfItsKey) {
    file.animate(0, "translation", {0, std::nextafter(7.F / 24, 1.F)}, {-1, 0, 0, 1, 0, 0}, "STEP");
    EXPECT_NEAR(x_at(6), -1, 1e-3);
    EXPECT_NEAR(x_at(7), 1, 1e-3);
}

TEST_F(GltfAnimation, FollowsACubic) {
    // x = t - t^3 / 4 for two seconds, whose slopes are 1 and -2.
    file.animate(0, "translation", {0, 2}, {9, 9, 9, 0, 0, 0, 1, 0, 0, -2, 0, 0, 0, 0, 0, 9, 9, 9},
                 "CUBICSPLINE");
    EXPECT_NEAR(x_at(24), 0.75, 0.01);
    EXPECT_NEAR(x_at(36), 1.5 - 3.375 / 4, 0.01);
}

TEST_F(GltfAnimation, TurnsTheShortWayAtAnEvenPace) {
    file = file.with("/nodes/0/translation", "[1.5, 0, 0]");
    const float half = radians(80);
    file.animate(file.add("nodes", "{'children': [0]}"), "rotation", {0, 1},
                 {0, 0, 0, 1, 0, 0, -std::sin(half), -std::cos(half)});
    const Vec2f centre = look(file, "", 6).centroid();
    EXPECT_NEAR(std::atan2(centre.y, centre.x), radians(40), 0.01);  // A plain blend gives 35.6.
}

TEST_F(GltfAnimation, PlaysThoseThatLeaveEachOtherAlone) {
    file.animate(0, "translation", {0}, {1, 0, 0});
    file.animate(0, "scale", {0}, {0.5, 0.5, 1});
    EXPECT_NEAR(look(file).total(), 1, 1e-3);
    EXPECT_NEAR(look(file).centroid().x, 1, 1e-3);

    file.animate(0, "translation", {0}, {-1, 0, 0});
    file.json["animations"][2]["name"] = "left";
    EXPECT_NEAR(look(file).centroid().x, 0, 1e-3);
    EXPECT_NEAR(x_at(0), 1, 1e-3);
    EXPECT_NEAR(look(file, "", 0).total(), 0.25, 1e-3);
    EXPECT_NEAR(x_at(0, text("animation", "left")), -1, 1e-3);
    EXPECT_THAT(
        workspace.messages(front_view() + placed(workspace, file, text("animation", "run"))),
        testing::HasSubstr(R"(animations: none is named "run"; there are "0", "1", "left")"));
}

TEST_F(GltfAnimation, IsBlurredOverTheShutter) {
    file.animate(0, "translation", {0, 1}, {-1, 0, 0, 1, 0, 0});
    const FrontPicture picture = blurred();
    EXPECT_NEAR(picture.at(0.1F, 0.1F), 0.25, 0.03);  // It is half a unit wide, and goes two.
    EXPECT_NEAR(picture.total(), 0.25, 0.01);
    EXPECT_NEAR(flow_at(-0.9F, 0.1F), 8, 1e-2);
}

TEST_F(GltfAnimation, MorphsByTheWeightsOfItsMeshItsNodeOrItsKeys) {
    add_morph_targets();
    file = file.with("/meshes/0/weights", "[0.5, 0.25]");
    EXPECT_NEAR(look(file).total(), 4.5, 1e-3);
    EXPECT_NEAR(look(file).centroid().y, 0.5, 1e-3);
    EXPECT_NEAR(look(file.with("/nodes/0/weights", "[0, -1]")).total(), 2, 1e-3);

    file.animate(0, "weights", {0, 1}, {0, 0, 0, 1});
    EXPECT_NEAR(look(file, "", 18).total(), 5.5, 1e-3);
    EXPECT_NEAR(blurred().at(1.3F, 0), 0.625, 0.03);
}

TEST_F(GltfAnimation, SkinsInTheSpaceOfItsJoints) {
    add_skin();
    EXPECT_NEAR(look(file).total(), 4, 1e-3);
    file.animate(2, "translation", {0, 1}, {1, 0, 0, 2, 0, 0});
    const FrontPicture stretched = look(file, "", 24);  // From -0.5 to 2.
    EXPECT_NEAR(stretched.total(), 5, 1e-3);
    EXPECT_NEAR(stretched.centroid().x, 0.75, 1e-3);
    EXPECT_NEAR(look(file, to_world("<scale x='-1'/>"), 24).centroid().x, -0.75, 1e-3);
    EXPECT_NEAR(blurred().at(1.3F, 0), 0.625, 0.03);
    EXPECT_NEAR(flow_at(0.1F, 0.1F), 4 * (0.5 + 0.5 * 1.125 / 2), 1e-2);
}

TEST_F(GltfAnimation, OneMirroredJointDoesNotTurnAMeshRound) {
    add_skin();
    file.json["meshes"][0]["primitives"][0]["attributes"].erase("JOINTS_1");
    file.json["meshes"][0]["primitives"][0]["attributes"]["JOINTS_0"] =
        file.shorts({0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0}, 4);
    EXPECT_NEAR(look(file.with("/nodes/1", "{'scale': [1, 1, -1]}")).total(), 4, 1e-3);
}

TEST_F(GltfAnimation, MorphsBeforeItSkins) {
    add_morph_targets();
    add_skin();
    file = file.with("/nodes/0/weights", "[0, 1]").with("/nodes/1/scale", "[0.5, 1, 1]");
    EXPECT_NEAR(look(file).total(), 3, 1e-3);
}

}  // namespace
}  // namespace scrim

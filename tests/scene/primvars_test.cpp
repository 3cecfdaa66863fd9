#include "core/io/encoding.h"
#include "tests/support/film_geometry.h"

namespace scrim::film_geometry {
namespace {

/// Two unit squares side by side, from x = 0 to 2.
struct TwoSquares {
    SceneDescription scene = empty_stage();
    NodeId mesh = scene.add("shape", "mesh");

    TwoSquares() {
        floats("positions", {0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 1, 1, 0, 2, 1, 0});
        scene.set(mesh, "indices", Array(std::vector{0, 1, 4, 3, 1, 2, 5, 4}));
        scene.set(mesh, "counts", Array(std::vector{4, 4}));
    }

    void floats(const std::string& name, std::vector<float> values) {
        scene.set(mesh, name, Array(std::move(values)));
    }

    NodeId paint_with(const std::string& type) {
        return scene.add_to(scene.add_to(mesh, "bsdf", "bsdf", "diffuse"), "reflectance", "texture",
                            type);
    }

    float color_at(const Vec2f& at) const {
        const Shot shot = compiled(scene);
        float red = -1;
        look_down(shot, at, [&](const HitContext& context, const Hit& hit) {
            red = shot.scene.materials()[shot.scene.material_of(hit.shape)[0]]
                      ->look_up(Quantity::diffuse_color,
                                SurfacePoint::seen_from({0, 0, 1}, context.surface()))
                      .r[0];
        });
        return red;
    }
};

TEST(Primvars, FollowTheirInterpolation) {
    struct Case {
        std::string name;
        std::vector<float> values;
        float at_a_quarter, past_the_middle;  // At x = 0.25 and 1.25.
        float smoothed_middle;
    };
    for (const auto& [name, values, at_a_quarter, past_the_middle, smoothed_middle] :
         std::vector<Case>{{"constant_a", {0.5F}, 0.5F, 0.5F, 0.5F},
                           {"face_a", {0.25F, 1}, 0.25F, 1, 1},
                           {"varying_a", {0, 1, 0, 0, 1, 0}, 0.25F, 0.75F, 1},
                           {"vertex_a", {0, 1, 0, 0, 1, 0}, 0.25F, 0.75F, 2.F / 3},
                           {"corner_a", {0, 1, 1, 0, 0, 0.5F, 0.5F, 0}, 0.25F, 0.125F, 0}}) {
        TwoSquares squares;
        squares.floats(name, values);
        squares.scene.set(squares.paint_with("mesh_attribute"), "name", name);
        EXPECT_NEAR(squares.color_at({0.25F, 0.4F}), at_a_quarter, 1e-4) << name;
        EXPECT_NEAR(squares.color_at({1.25F, 0.4F}), past_the_middle, 1e-4) << name;
        squares.scene.set(squares.mesh, "subdivision", "catmull_clark");
        squares.scene.set(squares.mesh, "subdivision_level", int64_t{2});
        EXPECT_NEAR(squares.color_at({1.0001F, 0.4F}), smoothed_middle, 1e-3) << name;
    }
}

TEST(Primvars, ASecondUvSetLaysOutAnyTexture) {
    TwoSquares squares;
    squares.floats("uvs",
                   std::vector<float>{0, 0, 0.1F, 0, 0.2F, 0, 0, 0.1F, 0.1F, 0.1F, 0.2F, 0.1F});
    squares.floats("corner_st", {0, 0, 0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 1, 1, 0, 1});
    const NodeId set = squares.paint_with("uv_set");
    squares.scene.set(set, "name", "corner_st");
    squares.scene.set(squares.scene.add_to(set, "texture", "texture", "al_input_vector"), "input",
                      "uv");
    EXPECT_NEAR(squares.color_at({0.3F, 0.6F}), 0.6, 1e-4);
    EXPECT_NEAR(squares.color_at({1.3F, 0.6F}), 0.3, 1e-4);
}

TEST(Primvars, ChooseMaterialsByFace) {
    for (const char* scheme : {"none", "catmull_clark"}) {
        TwoSquares squares;
        squares.floats("face_material_index", {7, 2});
        squares.scene.set(squares.mesh, "subdivision", scheme);
        squares.scene.set(squares.scene.add_to(squares.mesh, "material_2", "bsdf", "diffuse"),
                          "reflectance", 0.9);
        EXPECT_NEAR(squares.color_at({0.5F, 0.4F}), 0.5, 1e-5);
        EXPECT_NEAR(squares.color_at({1.5F, 0.4F}), 0.9, 1e-5);
    }
}

/// The left square's u runs along x. The right one's runs along the diagonal, or is mirrored.
TEST(Tangents, AreAveragedByAngleExceptAcrossAMirror) {
    const auto frame_at = [](const std::vector<float>& uvs, const Vec2f& at,
                             const std::vector<float>& given = {}) {
        TwoSquares squares;
        squares.floats("uvs", uvs);
        if (!given.empty()) squares.floats("vertex_tangent", given);
        if (!given.empty()) squares.floats("vertex_tangent_w", std::vector<float>(6, -1));
        squares.scene.set(squares.mesh, "smooth_tangents", true);
        std::pair<Vec3f, float> found;
        look_down(compiled(squares.scene), at, [&](const HitContext& context, const Hit&) {
            found = {normalize(lane_of(context.surface().dp_du, 0)), context.handedness()[0]};
        });
        return found;
    };
    const std::vector<float> bent{0, 0, 1, 0, 2, -1, 0, 1, 1, 1, 2, 0},
        mirrored{0, 0, 1, 0, 0, 0, 0, 1, 1, 1, 0, 1};
    for (const float x : {0.9999F, 1.0001F})
        EXPECT_THAT(frame_at(bent, {x, 0.5F}).first,
                    IsPoint(std::cos(pi / 8), std::sin(pi / 8), 0, 1e-3));
    EXPECT_THAT(frame_at(mirrored, {0.99F, 0.5F}), testing::Pair(IsPoint(1, 0, 0, 1e-5), 1));
    EXPECT_THAT(frame_at(mirrored, {1.01F, 0.5F}), testing::Pair(IsPoint(-1, 0, 0, 1e-5), -1));
    EXPECT_THAT(
        frame_at(bent, {0.5F, 0.5F}, {0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0}),
        testing::Pair(IsPoint(0, 1, 0, 1e-5), -1));
}

TEST(Strands, KnowHowFarTheyAreFromTheRootAndTheScalpsUvThere) {
    const Workspace workspace;
    workspace.write("strands.txt",
                    "0.5 -0.6 0.01 0.05\n1.5 -0.6 0.01 0.05\n4.5 -0.6 0.01 0.05\n\n-3 0.2 1 "
                    "0.05\n-5 0.2 1 0.05\n");
    const std::string paint = bsdf(
        "plastic", input("diffuse_reflectance", "mesh_attribute", text("name", "strand_position")) +
                       input("specular_reflectance", "mesh_attribute", text("name", "scalp_uv")));
    const Shot shot =
        workspace.load(stage + "<shape type='rectangle' id='scalp'/>" +
                       shape("linearcurve", text("filename", "strands.txt") +
                                                "<ref name='scalp' id='scalp'/>" + paint));
    EXPECT_EQ(shot.scene.geometry().shapes.size(), 2);
    for (const auto& entry : std::vector<std::array<float, 5>>{{2.5F, -0.6F, 0.5F, 0.75F, 0.2F},
                                                               {-3.5F, 0.2F, 0.25F, 0, 0.6F}}) {
        look_down(shot, {entry[0], entry[1]}, [&](const HitContext& context, const Hit&) {
            const Vec3& at = context.surface().position;
            EXPECT_NEAR(context.attribute("strand_position", at).value.r[0], entry[2], 1e-4);
            EXPECT_THAT(lane_of(context.attribute("scalp_uv", at).value, 0),
                        IsColor(entry[3], entry[4], 0, 1e-5));
        });
    }
}

TEST(Strands, GrowFromAScalpAsItIsDiced) {
    const Workspace workspace;
    workspace.write("strand.txt", "0.9 1.2 0 0.05\n3 4 0 0.05\n");
    const Shot shot = workspace.load(
        stage + "<shape type='sphere' id='scalp'>" + number("displacement", 0.5) + "</shape>" +
        shape("linearcurve", text("filename", "strand.txt") + "<ref name='scalp' id='scalp'/>" +
                                 bsdf("diffuse", input("reflectance", "mesh_attribute",
                                                       text("name", "scalp_uv")))));
    look_down(shot, {2.4F, 3.2F}, [&](const HitContext& context, const Hit&) {
        EXPECT_THAT(lane_of(context.attribute("scalp_uv", context.surface().position).value, 0),
                    IsColor(std::atan2(4, 3) / (2 * pi), 0.5, 0, 1e-4));
    });
}

TEST(TextBlocks, EndWithWholeLinesThatNothingContinues) {
    const Workspace workspace;
    const std::string whole = "v 1 2 3\nf 1 2 \\\n 3 \\\r\n 4\nv 4 5 6\nusemtl a long name\nlast";
    for (const size_t size : {5, 16, 23}) {
        std::vector<std::string> blocks;
        read_text_in_blocks(
            workspace.write("a.obj", whole),
            [&](const std::string& block) { blocks.push_back(block); }, size);
        EXPECT_EQ(join(blocks, ""), whole);
        ASSERT_GT(blocks.size(), 2);
        for (const std::string& block : std::span(blocks).first(blocks.size() - 1))
            EXPECT_THAT(block, testing::ContainsRegex("[^\\\r]\n$"));
    }
}

}  // namespace
}  // namespace scrim::film_geometry

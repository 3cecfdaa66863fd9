#include "tests/support/battery.h"

namespace scrim {
namespace {

class Textures : public testing::Test {
protected:
    Textures() { workspace.write_exr("grid.exr", 2, 2, {0.1F, 0.2F, 0.5F, 0.8F}); }

    float look_up(const std::string& type, const std::string& body, float u, float v,
                  const std::string& version = "3.0.0") const {
        const MaterialPtr material =
            workspace.material(bsdf("diffuse", "<texture name='reflectance' type='" + type + "'>" +
                                                   body + "</texture>"),
                               version);
        return lobes_of(*material, {0, 0, 1}, {u, v}).evaluate({0, 0, 1}).bsdf_cos.r[0] * pi;
    }

    Workspace workspace;
    std::string grid = text("filename", "grid.exr");
};

TEST_F(Textures, BitmapsStartAtTheTopAndBlendBetweenTexelCentres) {
    EXPECT_NEAR(look_up("bitmap", grid, 0.75F, 0.25F), 0.2, 1e-6);
    EXPECT_NEAR(look_up("bitmap", grid, 0.5F, 0.5F), 0.4, 1e-6);
    EXPECT_NEAR(look_up("bitmap", grid + text("filter_type", "nearest"), 0.49F, 0.51F), 0.5, 1e-6);
}

TEST_F(Textures, BitmapsWrap) {
    EXPECT_NEAR(look_up("bitmap", grid, -0.25F, 0.25F), 0.2, 1e-6);
    EXPECT_NEAR(look_up("bitmap", grid + text("wrap_mode", "mirror"), -0.25F, 0.25F), 0.1, 1e-6);
    EXPECT_NEAR(look_up("bitmap", grid + text("wrap_mode", "mirror"), 1.75F, 0.25F), 0.1, 1e-6);
    EXPECT_NEAR(look_up("bitmap", grid + text("wrap_mode", "clamp"), 7.25F, 0.25F), 0.2, 1e-6);
}

TEST_F(Textures, EightBitFilesAreSrgbUnlessRaw) {
    workspace.write("grey.pgm", "P2 1 1 255 128\n");
    EXPECT_NEAR(look_up("bitmap", text("filename", "grey.pgm"), 0, 0), 0.2158605, 1e-6);
    EXPECT_NEAR(look_up("bitmap", text("filename", "grey.pgm") + flag("raw", true), 0, 0),
                128 / 255.0, 1e-6);
}

TEST_F(Textures, OldFilesScaleUvBeforeShiftingIt) {
    EXPECT_NEAR(look_up("bitmap", grid + number("uscale", 2) + number("uoffset", 0.5), 0.125F,
                        0.25F, "0.6.0"),
                0.2, 1e-6);
}

TEST_F(Textures, CheckerboardsHaveTheFirstColourAtTheOrigin) {
    EXPECT_NEAR(look_up("checkerboard", "", 0.1F, 0.1F), 0.4, 1e-6);
    EXPECT_NEAR(look_up("checkerboard", "", 0.6F, 0.1F), 0.2, 1e-6);
    EXPECT_NEAR(look_up("checkerboard", "", -0.1F, 0.6F), 0.4, 1e-6);
}

}  // namespace
}  // namespace scrim

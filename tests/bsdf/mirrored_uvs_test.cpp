#include "tests/support/blocks.h"

namespace scrim {
namespace {

/// A square whose u runs along x, or against it, under a sun that leans in x and y.
PictureEstimate lit_square(const std::string& material, bool mirrors_u, bool mirrors_mesh,
                           bool flips_v = true) {
    const Workspace workspace;
    workspace.write(
        "square.obj",
        std::string("v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvn 0 0 1\n") +
            (mirrors_u ? "vt 1 0\nvt 0 0\nvt 0 1\nvt 1 1\n" : "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n") +
            "f 1/1/1 2/2/1 3/3/1 4/4/1\n");
    const std::string across = mirrors_u != mirrors_mesh ? "0.48" : "-0.48";
    return workspace
        .estimate(path_tracer(2) + camera_at("0,0,30", 0.1, 4) +
                  emitter("directional",
                          "<vector name='direction' x='" + across + "' y='-0.36' z='-0.8'/>") +
                  shape("obj", text("filename", "square.obj") + flag("flip_tex_coords", flips_v) +
                                   material + to_world(mirrors_mesh ? "<scale x='-1'/>" : "")))
        .averaged();
}

std::string normal_code(const std::string& name) {
    return "<texture type='checkerboard' name='" + name + "'>" + rgb("color0", "0.74, 0.68, 0.9") +
           rgb("color1", "0.74, 0.68, 0.9") + "</texture>";
}

TEST(MirroredUvs, MirrorANormalMapAndNothingElse) {
    // The normal points at the sun. The terminator's softening takes 1%.
    const std::string matt = white_base + no_coat;
    for (const std::string& material :
         {al_surface(matt + normal_code("normal_map")),
          al_surface(matt + text("normal_space", "tangent") + normal_code("diffuse_normal"))}) {
        for (int variant = 0; variant < 8; ++variant)
            EXPECT_TRUE(
                lit_square(material, (variant & 1) != 0, (variant & 2) != 0, (variant & 4) != 0)
                    .agrees_with(1 / pi, 0.005))
                << variant << material;
    }
}

TEST(MirroredUvs, MirrorWhatIsTurnedInTangentSpace) {
    for (const std::string& material :
         {al_surface(no_base + coat(1, 0.3, 3) + number("specular1_anisotropy", 0.9) +
                     number("specular1_rotation", 0.3)),
          bsdf("three_lobe", normal_code("normal_map"))}) {
        const PictureEstimate plain = lit_square(material, false, false);
        EXPECT_TRUE(lit_square(material, true, false).agrees_with(plain, 1e-5)) << material;
        EXPECT_TRUE(lit_square(material, false, true).agrees_with(plain, 1e-5)) << material;
    }
}

}  // namespace
}  // namespace scrim

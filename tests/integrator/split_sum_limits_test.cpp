// What `split_sum` shares with the path tracer, and what it says that it leaves out.
#include "tests/support/blocks.h"

namespace scrim {
namespace {

TEST(SplitSum, HidesTheSameEmittersAsThePathTracer) {
    const auto seen = [](const std::string& body) {
        const Workspace workspace;
        Diagnostics diagnostics;
        const std::string scene = plugin("integrator", "split_sum", flag("hide_emitters", true)) +
                                  from_above + emitter("constant", number("radiance", 0)) + body;
        return render_image(load_shot(workspace.write_scene(scene), {}, diagnostics).value())
            .values[0];
    };
    EXPECT_EQ(seen(sheet_at(0, al_surface(no_base + no_coat + number("emission_strength", 2)))), 2);
    EXPECT_EQ(seen(sheet_at(0, emitter("area"))), 0);
}

TEST(SplitSum, APaneVanishesInAFurnaceFromEitherSide) {
    for (const bool is_flipped : {false, true}) {
        const std::string pane =
            sheet_at(0, bsdf("thindielectric") + flag("flip_normals", is_flipped));
        const Shot shot =
            Workspace().load(plugin("integrator", "split_sum") + from_above + unit_sky + pane);
        EXPECT_NEAR(render_image(shot).values[0], 1, 0.005) << is_flipped;
    }
}

TEST(SplitSum, WarnsOfSettingsThatItDoesNotFollow) {
    const auto messages = [](const std::string& settings) {
        return Workspace().messages(plugin("integrator", "split_sum", settings) + from_above +
                                    unit_sky);
    };
    EXPECT_THAT(messages(number("clamp", 5)), testing::ContainsRegex("warning.*clamp"));
    EXPECT_THAT(messages(integer("max_depth", 1)), testing::ContainsRegex("warning.*max_depth"));
    EXPECT_EQ(messages(integer("max_depth", 8) + number("clamp", 0)), "");
}

TEST(SplitSum, WarnsOfAnisotropyThatItDoesNotShow) {
    const auto warns = [](const std::string& specular, const std::string& material) {
        return Workspace()
                   .messages(plugin("integrator", "split_sum", text("specular", specular)) +
                             from_above + unit_sky + shape("sphere", material))
                   .find("anisotropy") != std::string::npos;
    };
    const std::string brushed = bsdf("kulla_conty", number("anisotropy", 0.5));
    EXPECT_TRUE(warns("prefiltered", brushed));
    EXPECT_FALSE(warns("sampled", brushed));
    const std::string alphas = number("alpha_u", 0.1) + number("alpha_v", 0.3);
    for (const std::string& material :
         {bsdf("twosided", bsdf("roughconductor", alphas)), bsdf("roughdielectric", alphas),
          bsdf("ward", alphas), bsdf("principled", number("anisotropic", 0.5)),
          bsdf("three_lobe", number("anisotropy", 0.5)),
          al_surface(number("specular1_anisotropy", 0.8))})
        EXPECT_TRUE(warns("sampled", material)) << material;
    for (const std::string& material :
         {al_surface(""), bsdf("kulla_conty"),
          bsdf("roughconductor", number("alpha_u", 0.2) + number("alpha_v", 0.2))})
        EXPECT_FALSE(warns("prefiltered", material)) << material;
}

}  // namespace
}  // namespace scrim

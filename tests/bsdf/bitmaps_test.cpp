#include <gmock/gmock.h>

#include <filesystem>

#include "core/image/mip_map.h"
#include "core/image/texture_cache.h"
#include "tests/support/image_files.h"
#include "tests/support/program.h"
#include "tests/support/texture_probe.h"

namespace scrim {
namespace {

using testing::HasSubstr;

float speckle(size_t channel, int x, int y, int /*level*/) {
    return float((x * 7 + y * 13 + x * y + int(channel) * 5) % 17) / 17;
}

class Bitmaps : public testing::Test {
protected:
    TextureProbe probe(const std::string& name, const std::string& more = "") const {
        return {"bitmap", text("filename", name) + more, workspace};
    }

    void write_exr(const std::string& name, const ExrFilePart& part) const {
        write_exr_parts(workspace.path(name), {part});
    }

    /// Black and white texels in turn, whose mean is a half.
    void write_checker(const std::string& name) const {
        std::vector<std::string> rows(48);
        for (size_t texel = 0; texel < size_t{48} * 40; ++texel)
            rows[texel / 40] += char((texel + texel / 40) % 2 * 255);
        workspace.write(name, png_file(40, rows, 0));
    }

    static std::string card(const std::string& name, const std::string& more = "") {
        return shape("rectangle",
                     emitter("area", input("radiance", "bitmap", text("filename", name) + more)));
    }

    std::string messages(const std::string& things) const {
        return workspace.messages(path_tracer() + camera_at("0,0,5", 10) + emitter("constant") +
                                  things);
    }

    Workspace workspace;
};

TEST_F(Bitmaps, AgreeWhetherCachedOrWhole) {
    ExrFilePart part(150, 70, {"R", "G", "B", "A"}, speckle);
    Imf::addChromaticities(part.header, {{0.7F, 0.3F}, {0.2F, 0.8F}, {0.1F, 0.05F}, {0.3F, 0.3F}});
    part.header.displayWindow() = {{-9, 3}, {130, 80}};
    write_exr("rows.exr", part);
    write_exr("tiles.exr", part.tiled());
    workspace.write("turned.png", png_file(2, {"abcdEFGH", "ijkl1234", "!#$%wxyz"}, 6,
                                           png_chunk("eXIf", tiff_block({{274, 6}}))));
    const std::string bilinear = text("filter_type", "bilinear");
    for (const char* name : {"rows.exr", "tiles.exr", "turned.png"}) {
        for (const std::string& style :
             {text("filter_type", "nearest"), bilinear + text("wrap_mode", "mirror"),
              bilinear + text("wrap_mode_v", "clamp") + text("channel", "g"),
              bilinear + text("channel", "a"), bilinear + flag("raw", true)}) {
            const TextureProbe whole = probe(name, style + flag("cache", false));
            TextureProbe cached = probe(name, style + flag("cache", true));
            cached.width = 0.5F;
            for (int step = 0; step < 40; ++step) {
                const Float along = Float(lane_index() + step * lane_count);
                const Vec3 point{fract(along * 0.618F) * 3 - 1, fract(along * 0.377F) * 3 - 1, 0};
                ASSERT_TRUE(all(max_channel(square(whole(point) - cached(point))) < 1e-9F))
                    << name << style;
                ASSERT_TRUE(all(abs(whole.gradient(point).x - cached.gradient(point).x) < 1e-2F))
                    << name << style;
            }
        }
    }
}

TEST_F(Bitmaps, AreDecodedBeforeTheyAreFiltered) {
    write_checker("fine.1001.png");
    // Its own levels hold the mean of its codes, as `maketx` would leave them.
    write_exr("codes.exr", ExrFilePart(64, 64, {"Y"}, [](size_t, int x, int y, int level) {
                               return level > 0 ? 0.5F : float((x + y) % 2);
                           }).tiled(Imf::MIPMAP_LEVELS));
    for (TextureProbe far :
         {probe("fine.1001.png", flag("cache", true)), probe("fine.&lt;UDIM>.png"),
          probe("fine.1001.png", text("filter_type", "trilinear")),
          probe("codes.exr", text("color_space", "srgb"))}) {
        for (const float width : {0.06F, 0.3F, 2.F}) {
            far.width = width;
            EXPECT_NEAR(far.at(0.31F, 0.57F).r, 0.5, 1e-5) << width;
        }
    }
}

TEST_F(Bitmaps, UseTheLevelsOfALinearFile) {
    write_exr("levels.exr", ExrFilePart(64, 64, {"Y"}, [](size_t, int, int, int level) {
                                return float(level);
                            }).tiled(Imf::MIPMAP_LEVELS));
    TextureProbe levels = probe("levels.exr");
    levels.width = std::exp2(2.5F) / 64;
    EXPECT_NEAR(levels.at(0.3F, 0.6F).r, 2.5, 1e-4);
}

TEST_F(Bitmaps, KeepTheirMeanAtEveryLevelOfAnOddSize) {
    ExrFilePart part(1051, 301, {"Y"}, [](size_t, int x, int y, int) {
        return x == 1050 && y == 300 ? 1051.F * 301 : 0;
    });
    write_exr("rows.exr", part);
    write_exr("tiles.exr", part.tiled());
    for (const char* name : {"rows.exr", "tiles.exr"})
        EXPECT_NEAR(test_context().textures().mip_map(workspace.path(name), {})->average().r, 1,
                    1e-4)
            << name;
}

TEST_F(Bitmaps, DoNotDependOnTheSizeOfTheCache) {
    ExrFilePart part(1100, 1000, {"Y"}, speckle);  // 13 MB as texels.
    part.header.compression() = Imf::NO_COMPRESSION;
    write_exr("rows.exr", part);
    write_exr("tiles.exr", part.tiled());
    for (const char* name : {"rows.exr", "tiles.exr"}) {
        workspace.write_scene(camera_at("0,0,5", 20) + card(name));
        ASSERT_EQ(
            run_scrim(workspace, "render scene.xml --float -o small.exr --spp 4 --texture-cache 10")
                .status,
            0);
        ASSERT_EQ(run_scrim(workspace, "render scene.xml --float -o large.exr --spp 4").status, 0);
        EXPECT_EQ(read_exr(workspace.path("small.exr")).values,
                  read_exr(workspace.path("large.exr")).values);
    }
}

TEST_F(Bitmaps, LeaveTheCacheWhenItIsFull) {
    write_exr("tiles.exr", ExrFilePart(1280, 1280, {"Y"}, speckle).tiled());
    const Context small({.texture_cache_megabytes = 10});
    const auto map = small.textures().mip_map(workspace.path("tiles.exr"), {});
    std::array<std::weak_ptr<const MipMap::Block>, 400> blocks;
    for (int block = 0; block < 400; ++block)
        blocks[block] = map->block_at(0, block % 20 * 64, block / 20 * 64);
    size_t held = 0;
    for (const auto& block : blocks) held += block.expired() ? 0 : block.lock()->texels.bytes();
    EXPECT_THAT(held, testing::AllOf(testing::Gt(9 << 20), testing::Le(10 << 20)));
    EXPECT_EQ(map->block_at(0, 3, 5)->at(3, 5).r, speckle(0, 3, 5, 0));
}

TEST_F(Bitmaps, InRowsAreNotReadOverAndOver) {
    ExrFilePart part(1024, 1024, {"Y"}, speckle);  // 12 MB as texels.
    part.header.compression() = Imf::NO_COMPRESSION;
    write_exr("rows.exr", part);
    const Context small({.texture_cache_megabytes = 10});
    const auto map = small.textures().mip_map(workspace.path("rows.exr"), {});
    const auto sweep = [&] {
        for (int y = 0; y < 1024; ++y) map->block_at(0, 0, y);
    };
    for (int pass = 0; pass < 8; ++pass) sweep();
    std::filesystem::resize_file(workspace.path("rows.exr"), 0);
    EXPECT_NO_THROW(sweep());
}

TEST_F(Bitmaps, ShareAFileUntilItChanges) {
    workspace.write_exr("a.exr", 1, 1, {0.25F});
    std::filesystem::create_symlink("a.exr", workspace.path("link.exr"));
    const auto held = test_context().textures().whole(workspace.path("a.exr"), {});
    const std::array probes{probe("a.exr"), probe("link.exr", text("wrap_mode", "clamp"))};
    EXPECT_EQ(held.use_count(), 3);
    workspace.write_exr("a.exr", 1, 1, {0.75F});
    EXPECT_EQ(probe("link.exr").at().r, 0.75F);
    EXPECT_EQ(probes[0].at().r, 0.25F);
}

TEST_F(Bitmaps, ThatClaimTooManyPixelsAreRefusedByEveryRoute) {
    workspace.write("t.1001.png", png_file(2'000'000'000, {"x"}, 2));
    for (const std::string& things :
         {card("t.1001.png"), card("t.1001.png", flag("cache", true)), card("t.&lt;UDIM>.png")})
        EXPECT_THAT(messages(things), HasSubstr("header claims"));
}

TEST_F(Bitmaps, ThatAreCutOffAreFoundAsTheSceneLoads) {
    ExrFilePart part(200, 200, {"Y"}, speckle);
    write_exr("rows.exr", part);
    write_exr("tiles.exr", part.tiled());
    write_exr("levels.exr", part.tiled(Imf::MIPMAP_LEVELS));
    write_checker("fine.png");
    for (const char* name : {"rows.exr", "tiles.exr", "levels.exr", "fine.png"}) {
        std::filesystem::resize_file(workspace.path(name),
                                     std::filesystem::file_size(workspace.path(name)) - 30);
        const std::string wall = shape(
            "rectangle", bsdf("diffuse", input("reflectance", "bitmap",
                                               text("filename", name) + flag("cache", true))));
        EXPECT_THAT(messages(wall), HasSubstr(name + std::string(": cannot read the image")));
    }
}

TEST_F(Bitmaps, AreReadAgainOnceALostFileIsBack) {
    write_exr("tiles.exr", ExrFilePart(200, 200, {"Y"}, speckle).tiled());
    const std::string bytes = read_file(workspace.path("tiles.exr"));
    const auto map = test_context().textures().mip_map(workspace.path("tiles.exr"), {});
    map->block_at(0, 0, 0);
    std::filesystem::resize_file(workspace.path("tiles.exr"), 500);
    EXPECT_THROW(map->block_at(0, 199, 199), InputError);
    workspace.write("tiles.exr", bytes);
    EXPECT_EQ(map->block_at(0, 199, 199)->at(199, 199).r, speckle(0, 199, 199, 0));
}

TEST_F(Bitmaps, LoseOnlyTheTexelThatIsNotFinite) {
    for (const float bad :
         {infinity, -infinity, std::nanf(""), std::numeric_limits<float>::max()}) {
        ExrFilePart part(8, 8, {"Y"}, [&](size_t, int x, int y, int level) {
            return x + y == 0 || level > 0 ? bad : 1;
        });
        write_exr("rows.exr", part);
        EXPECT_THAT(messages(card("rows.exr")), HasSubstr("a NaN or an infinity at pixel 0, 0"));
        write_exr("levels.exr", part.tiled(Imf::MIPMAP_LEVELS));
        const Context context;
        EXPECT_EQ(context.textures().whole(workspace.path("rows.exr"), {})->average().r, 63.F / 64);
        const auto map = context.textures().mip_map(workspace.path("levels.exr"), {});
        EXPECT_EQ(map->block_at(3, 0, 0)->at(0, 0).r, 63.F / 64);
        EXPECT_EQ(
            context.textures().warnings_about({FileStamp::of(workspace.path("levels.exr"))}).size(),
            1);
    }
}

TEST_F(Bitmaps, GiveNoNegativeLight) {
    workspace.write_exr("a.exr", 4, 2, {-1e6F, 1, 1, 1, 1, 1, 1, 1});
    workspace.write_exr("b.exr", 4, 2, {0, 1, 1, 1, 1, 1, 1, 1});
    const auto lit_by = [&](const std::string& name) {
        return render_image(workspace.load(path_tracer() + camera_at("0,0,5", 30, 4) +
                                           shape("sphere") +
                                           emitter("envmap", text("filename", name))))
            .values;
    };
    EXPECT_EQ(lit_by("a.exr"), lit_by("b.exr"));
    EXPECT_EQ(test_context().textures().whole(workspace.path("a.exr"), {})->average().r, 7.F / 8);
}

TEST_F(Bitmaps, GiveOneChannelInEveryDialect) {
    workspace.write("packed.png", png_file(1, {octets({255, 51, 0, 102})}, 6));
    for (const char* version : {"0.5.0", "2.0.0", "3.0.0"}) {
        for (const auto& [channel, value] : {std::pair("g", 0.2), {"a", 0.4}}) {
            const std::string things =
                card("packed.png", flag("raw", true) + text("channel", channel));
            const std::string camera =
                plugin("sensor", "perspective",
                       number("fov", 5) + "<transform name='" +
                           (version[0] == '0' ? "toWorld" : "to_world") +
                           "'><lookat origin='0,0,5' target='0,0,0' up='0,1,0'/></transform>" +
                           film(2, 2));
            EXPECT_NEAR(render_image(
                            workspace.load(plugin("integrator", "path") + camera + things, version))
                            .values[0],
                        value, 1e-5)
                << version;
        }
    }
}

TEST_F(Bitmaps, WarnWhereNormalsAreDecodedAsColours) {
    workspace.write("flat.png", png_file(1, {octets({128, 128, 255})}, 2));
    const auto warnings = [&](const std::string& more) {
        const std::string file = text("filename", "flat.png") + more;
        return std::array{
            messages(shape("sphere",
                           bsdf("normalmap", plugin("texture", "bitmap", file) + bsdf("diffuse")))),
            messages(shape("sphere", bsdf("al_surface", input("normal_map", "bitmap", file)))),
            messages(shape("sphere", bsdf("al_surface", input("diffuse_normal", "bitmap", file))))};
    };
    EXPECT_THAT(warnings(""), testing::Each(HasSubstr("decoded as colours")));
    EXPECT_THAT(warnings(flag("raw", true)), testing::Each(""));
    EXPECT_THAT(warnings(flag("raw", true) + text("filter_type", "ewa")),
                testing::Each(HasSubstr("cannot follow \"ewa\"")));
}

TEST_F(Bitmaps, AndConstantsAreTheSameNumber) {
    workspace.write("green.png", png_file(1, {octets({0, 255, 0})}, 2));
    const std::string green = text("filename", "green.png");
    for (const std::string& value :
         {input("NAME", "bitmap", green), rgb("NAME", "0,1,0"),
          input("NAME", "rawconstant", "<vector name='value' value='0,1,0'/>")}) {
        const auto as = [&](const std::string& name) {
            return std::string(value).replace(value.find("NAME"), 4, name);
        };
        EXPECT_NEAR(
            TextureProbe("al_combine_float", as("input1") + number("input2", 1), workspace).at().r,
            0.71516, 1e-5)
            << value;
        EXPECT_NEAR(TextureProbe("al_remap_float", as("input"), workspace).at().r, 0.71516, 1e-5)
            << value;
    }
}

TEST_F(Bitmaps, LieOverATriplanarsInputByTheirKindOfAlpha) {
    write_exr("premultiplied.exr", {{"Y", "A"}, {0.4F, 0.4F}});
    workspace.write("straight.png", png_file(1, {octets({255, 255, 255, 102})}, 6));
    for (const char* name : {"premultiplied.exr", "straight.png"})
        EXPECT_NEAR(
            TextureProbe("al_triplanar", text("texture", name) + rgb("input", "0.5"), workspace)
                .at()
                .r,
            0.7, 1e-5)
            << name;
}

}  // namespace
}  // namespace scrim

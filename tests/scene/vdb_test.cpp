#include <random>

#include "scene/media/sparse_grid.h"
#include "tests/support/film_geometry.h"
#include "tests/support/vdb_writer.h"

namespace scrim::film_geometry {
namespace {

using testing::HasSubstr;

constexpr int twin_side = 24;

/// Lumps with room around them, and a tile. Its voxels straddle the origin, and fill the unit cube.
TestGrid lumps_grid() {
    TestGrid grid{.tiles = {{{0, 0, 0}, 2}}, .voxel_size = 1.0 / twin_side};
    grid.origin.fill(12.5 / twin_side);
    for (int index = 0; index < 22 * 22 * 22; ++index) {
        const Voxel at{index % 22 - 11, index / 22 % 22 - 11, index / 484 - 11};
        const float value =
            9 * std::sin(0.5F * float(at[0])) * std::cos(0.3F * float(at[1] + 2 * at[2]));
        if (value > 0 && !std::ranges::all_of(at, [](int x) { return x >= 0 && x < 8; }))
            grid.voxels[at] = value;
    }
    return grid;
}

std::string vol_file_of(const TestGrid& grid) {
    std::string file("VOL\3", 4);
    const auto append = [&](auto value) {
        file.append(reinterpret_cast<const char*>(&value), sizeof(value));
    };
    append(std::array{1, twin_side, twin_side, twin_side, 1});
    append(std::array{0.F, 0.F, 0.F, 1.F, 1.F, 1.F});
    for (int index = 0; index < twin_side * twin_side * twin_side; ++index) {
        const Voxel at{index % twin_side - 12, index / twin_side % twin_side - 12,
                       index / square(twin_side) - 12};
        const Voxel tile{at[0] & ~7, at[1] & ~7, at[2] & ~7};
        append(grid.voxels.contains(at)    ? grid.voxels.at(at)
               : grid.tiles.contains(tile) ? grid.tiles.at(tile)
                                           : 0.F);
    }
    return file;
}

std::string smoke_from(const std::string& file, const std::string& grid = "",
                       const std::string& medium = "") {
    return "<medium type='heterogeneous' name='interior'><volume type='gridvolume' "
           "name='sigma_t'>" +
           text("filename", file) + grid + "</volume>" + medium + "</medium>";
}

PictureEstimate smoky(const Workspace& workspace, const std::string& things,
                      const std::string& sensor = "") {
    return workspace.estimate(plugin("integrator", "volpath", integer("max_depth", 4)) +
                              flat_view(8, 32, sensor) + unit_sky + noon_sun + things);
}

const std::string spread =
    "<translate x='-0.5' y='-0.5' z='-0.5'/><rotate x='1' y='1' angle='20'/><scale value='3'/>";

TEST(Vdb, HasTheValuesOfItsVolTwinAndRendersLikeIt) {
    const Workspace workspace;
    const std::string vdb =
        workspace.write("lumps.vdb", vdb_file_of({{.name = "heat"}, lumps_grid()}));
    const std::string vol = workspace.write("lumps.vol", vol_file_of(lumps_grid()));
    for (const char* filter : {"trilinear", "nearest"}) {
        const auto probe = [&](const std::string& file) {
            return TextureProbe("volume",
                                plugin("volume", "gridvolume",
                                       text("filename", file) + text("filter_type", filter)));
        };
        const TextureProbe sparse = probe(vdb), dense = probe(vol);
        Random random(3);
        for (int batch = 0; batch < 4096 / lane_count; ++batch) {
            const Vec3 point = random.next3() * 1.6F - Vec3(0.3F, 0.3F, 0.3F);
            ASSERT_TRUE(all(abs(sparse(point).r - dense(point).r) < 1e-3F)) << filter;
        }
    }
    const PictureEstimate twin =
        smoky(workspace, block(-4, 4, bsdf("null") + smoke_from(vol, to_world(spread)), 4));
    EXPECT_TRUE(
        smoky(workspace, shape("medium_box", smoke_from(vdb, to_world(spread)))).agrees_with(twin));
    EXPECT_TRUE(smoky(workspace, shape("medium_box", smoke_from(vdb) + to_world(spread)))
                    .agrees_with(twin));
}

TEST(Vdb, MovesWithItsBoxAndItsInstancesAndMayOverlap) {
    const Workspace workspace;
    const std::string vdb = workspace.write("lumps.vdb", vdb_file_of({lumps_grid()}));
    const std::string half =
        group("puff", shape("medium_box", smoke_from(vdb, "", number("scale", 0.5))));
    EXPECT_TRUE(
        smoky(workspace, half + instance("puff", spread) + instance("puff", spread))
            .agrees_with(smoky(workspace, shape("medium_box", smoke_from(vdb, to_world(spread))))));

    // An even absorber of optical depth 1 covers the left of the view, and leaves it by the
    // shutter's close.
    const std::string ink =
        "<medium type='heterogeneous' name='interior'>" + number("albedo", 0) + "</medium>";
    const std::string wide = "<scale x='2' y='4'/><translate x='-2' y='-2'/>";
    EXPECT_TRUE(smoky(workspace,
                      shape("medium_box", ink + animated(wide, wide + "<translate x='-2'/>")),
                      number("shutter_close", 1))
                    .averaged()
                    .agrees_with(0.75 + 0.25 * std::exp(-1.0)));
}

TEST(Vdb, TakesRoomOnlyForItsVoxels) {
    const Workspace workspace;
    const std::string path = workspace.write(
        "far.vdb", vdb_file_of({{.voxels = {{{-9000, 3, 3}, 1}, {{9003, 8003, 20003}, 2}}}}));
    const auto grid = std::make_shared<SparseGrid>(read_vdb_grid(path, "density"), path);
    EXPECT_LE(grid->leaf_count(), 17);
    const Volume volume(grid, grid->box().as<float>(), false);
    EXPECT_NEAR(volume({9003, 8003, 20003}).r[0], 2, 0.02);
    EXPECT_GE(volume.block_side(), 256);
    const HeterogeneousMedium medium(std::make_shared<Volume>(volume),
                                     std::make_shared<Volume>(Rgbf(0), std::nullopt), 0.25F);
    Estimate left;
    for (int seed = 0; seed < 4096 / lane_count; ++seed)
        left.add_lanes(medium
                           .transmittance({{9003, 8003, 19000}, {0, 0, 1}, infinity, 0},
                                          UInt(lane_index() + seed * lane_count), true)
                           .r);
    EXPECT_TRUE(left.agrees_with(std::exp(-0.5), 3e-3, 0.06));
}

TEST(Vdb, SaysWhatIsWrongWithAFile) {
    const Workspace workspace;
    const auto messages = [&](const std::string& file, const std::string& grid = "") {
        workspace.write("a.vdb", file);
        return workspace.messages(volume_tracer + from_above + unit_sky +
                                  shape("medium_box", smoke_from("a.vdb", grid)));
    };
    const std::string sound = vdb_file_of({lumps_grid(), {.name = "heat"}});
    EXPECT_EQ(messages(sound), "");
    EXPECT_EQ(messages(sound, text("grid", "heat")), "");
    EXPECT_THAT(messages(sound, text("grid", "fuel")),
                HasSubstr(R"(a.vdb: it has no grid "fuel"; it has "density", "heat")"));
    EXPECT_THAT(messages(sound.substr(0, sound.size() / 2)),
                HasSubstr("a.vdb: the file is cut off"));
    EXPECT_THAT(messages("not a grid, but long enough for a header"),
                HasSubstr("a.vdb: the file is damaged, or no VDB"));
    EXPECT_THAT(messages(vdb_file_of({{.voxels = {{{0, 0, 0}, infinity}}}})),
                HasSubstr("holds a NaN or an infinity"));
    EXPECT_THAT(messages(vdb_file_of({{.voxels = {{{0, 0, 0}, 1}, {{1 << 30, 0, 0}, 1}}}})),
                HasSubstr("so resample it"));
    const std::string twice = vdb_file_of({{}, lumps_grid()});
    EXPECT_THAT(messages(twice), HasSubstr(R"(the second is "density[1]")"));
    EXPECT_EQ(messages(twice, text("grid", "density[1]")), "");

    // The header and the counts lie at the start.
    std::mt19937 random(1);
    int refused = 0;
    for (int trial = 0; trial < 16; ++trial) {
        std::string damaged = sound;
        for (int hit = 0; hit < 3; ++hit) damaged[8 + random() % 320] = char(random());
        refused += int(messages(damaged).find("a.vdb: ") != std::string::npos);
    }
    EXPECT_GT(refused, 4);
}

}  // namespace
}  // namespace scrim::film_geometry

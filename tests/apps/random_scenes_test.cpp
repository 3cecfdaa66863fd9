#include "tests/support/random_scenes.h"

#include "core/image/formats.h"
#include "core/io/text.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::ContainsRegex;

/// The channels of one colour whose names start in any of these ways.
std::vector<size_t> channels_starting(const Image& image, const std::vector<std::string>& prefixes,
                                      const std::string& color) {
    std::vector<size_t> found;
    for (size_t index = 0; index < image.channels.size(); ++index) {
        const std::string& name = image.channels[index];
        if (name.ends_with("." + color) && std::ranges::any_of(prefixes, [&](const auto& start) {
                return name.starts_with(start);
            }))
            found.push_back(index);
    }
    return found;
}

void expect_sum_is_beauty(const Image& image, const std::vector<std::string>& prefixes) {
    for (const std::string color : {"R", "G", "B"}) {
        const std::vector<size_t> layers = channels_starting(image, prefixes, color);
        const size_t beauty = image.find_channel(color).value_or(0);
        for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
            double sum = 0, magnitude = 0;
            for (const size_t layer : layers) {
                sum += image.pixel(pixel)[layer];
                magnitude += std::abs(image.pixel(pixel)[layer]);
            }
            ASSERT_NEAR(sum, image.pixel(pixel)[beauty], 1e-4 * magnitude + 1e-6)
                << prefixes[0] << " in pixel " << pixel;
        }
    }
}

void expect_sound_image(const Workspace& workspace, bool has_light_layers) {
    EXPECT_THAT(read_file(workspace.path("stats.json")), ContainsRegex("invalid_samples\": 0,"));
    const Image image = read_exr(workspace.path("one.exr"));
    for (size_t at = 0; at < image.values.size(); ++at)
        ASSERT_TRUE(std::isfinite(image.values[at])) << image.channels[at % image.channels.size()];
    if (!has_light_layers) return;  // The preview follows no paths.
    expect_sum_is_beauty(image, {"light_group_"});
    expect_sum_is_beauty(image, {"path_"});
    expect_sum_is_beauty(image, {"direct_", "indirect_", "sss", "refraction", "single_scatter",
                                 "emission", "background"});
}

void expect_same_bits(const Workspace& workspace, const std::vector<std::string>& commands) {
    for (const std::string& command : commands) {
        const Outcome outcome = run_scrim(workspace, command);
        ASSERT_EQ(outcome.status, 0) << command << "\n" << outcome.errors;
    }
    EXPECT_TRUE(read_file(workspace.path("one.exr")) == read_file(workspace.path("other.exr")))
        << commands.back();
}

/// Returns whether it was rendered, and not refused.
bool try_scene(const Workspace& workspace, const SceneInventor::Invention& scene, bool in_shards) {
    const std::string render = "render scene.xml --float" + scene.flags;
    SCOPED_TRACE(render + "\n" + read_file(workspace.write_scene(scene.xml)));
    const Outcome outcome = run_scrim(workspace, render + " -t 1 -o one.exr --stats stats.json");
    if (outcome.status != 0) {
        EXPECT_EQ(outcome.status, 2) << outcome.errors;
        EXPECT_THAT(outcome.errors, ContainsRegex("(scene.xml:[0-9]+:[0-9]+|--[a-z]+): "));
        return false;
    }
    expect_sound_image(workspace, scene.flags.find("--aov all") != std::string::npos);
    expect_same_bits(workspace, {render + " -t 3 -o other.exr"});
    if (in_shards && scene.flags.find("--noise") == std::string::npos) {
        expect_same_bits(workspace,
                         {render + " --shard 0/2 -o a.exr", render + " --shard 1/2 -o b.exr",
                          "merge a.exr b.exr -o other.exr"});
    }
    return true;
}

/// $SCRIM_RANDOM_SEED gives other scenes.
TEST(RandomScenes, AreFiniteSumTheirLayersAndKeepTheirBits) {
    const char* seed = std::getenv("SCRIM_RANDOM_SEED");
    const Workspace workspace;
    SceneInventor inventor(workspace, parse_integer(seed != nullptr ? seed : "").value_or(1));
    std::set<const Plugin*> covered;
    for (const Plugin* plugin : all_plugins()) {
        if (!fits_in_xml(*plugin)) covered.insert(plugin);
    }
    for (int tries = 0, rendered = 0; rendered < 30 || covered.size() < all_plugins().size();
         ++tries) {
        if (tries == 2000 || HasFailure()) break;
        const SceneInventor::Invention scene = inventor.invent(covered);
        if (!try_scene(workspace, scene, inventor.chance(0.2))) continue;
        covered.insert(scene.plugins.begin(), scene.plugins.end());
        ++rendered;
    }
    if (HasFailure()) return;
    for (const Plugin* plugin : all_plugins())
        EXPECT_TRUE(covered.contains(plugin)) << plugin->type << " was in no scene that rendered";
}

}  // namespace
}  // namespace scrim

#include "tests/support/ball_workspace.h"

namespace scrim {
namespace {

using IdleFlags = BallWorkspace;

TEST_F(IdleFlags, GetAWarningThatStrictMakesFatal) {
    const std::string split_sum = "render scene.xml -q --integrator split_sum ";
    const std::string replay = "render scene.xml --replay 4,4 ";
    const std::string farm = "farm scene.xml --openjd job.json -o a.png ";
    for (const auto& [command, subject] : {std::pair(split_sum + "--clamp 1", "--clamp"),
                                           {split_sum + "--max-depth 1", "--max-depth"},
                                           {split_sum + "--no-learning", "--no-learning"},
                                           {"render scene.xml -m scalar_spectral", "--mode"},
                                           {"render scene.xml -m llvm_ad_rgb_polarized", "--mode"},
                                           {replay + "-o a.exr", "--output"},
                                           {replay + "--exposure 1", "--exposure"},
                                           {farm + "--float", "--float"},
                                           {farm + "--aov Z", "a.png"}}) {
        EXPECT_THAT(run(command), testing::HasSubstr(subject + std::string(": warning")));
        run(command + " --strict", 2);
    }
    EXPECT_EQ(run("render scene.xml -q -m cuda_ad_rgb --clamp 1 --no-learning --strict"), "");
}

}  // namespace
}  // namespace scrim

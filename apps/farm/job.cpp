#include "apps/farm/job.h"

#include <filesystem>

#include "core/io/frame_name.h"

namespace scrim {
namespace {

std::string own_program() { return std::filesystem::read_symlink("/proc/self/exe"); }

std::string shard_file(const FarmJob& job, const FarmJob::Spelling& spelling,
                       const std::string& shard) {
    return spelling.literal(job.folder + "/frame") + (job.has_frames() ? spelling.frame : "") +
           ".shard" + shard + ".exr";
}

}  // namespace

std::string FarmJob::output_of(std::optional<int> frame) const {
    return frame ? with_frame_number(output, *frame) : output;
}

std::vector<std::string> FarmJob::shard_files(const Spelling& spelling) const {
    std::vector<std::string> files(shards);
    for (int shard = 0; shard < shards; ++shard)
        files[shard] = shard_file(*this, spelling, std::to_string(shard));
    return files;
}

std::vector<std::string> FarmJob::render_words(const Spelling& spelling) const {
    std::vector<std::string> words{spelling.literal(own_program()),
                                   "render",
                                   spelling.literal(scene.path),
                                   "--resume",
                                   "--shard=" + spelling.shard + "/" + std::to_string(shards),
                                   "--output=" + shard_file(*this, spelling, spelling.shard)};
    if (has_frames()) words.push_back("--frames=" + spelling.frame);
    for (const std::vector<std::string>& flags : {scene_flags(scene), render_flags})
        std::ranges::transform(flags, std::back_inserter(words), spelling.literal);
    return words;
}

std::vector<std::string> FarmJob::merge_words(const Spelling& spelling) const {
    std::vector<std::string> words{spelling.literal(own_program()), "merge",
                                   spelling.literal("--output=" + output)};
    if (has_frames()) words.push_back("--frame=" + spelling.frame);
    std::ranges::copy(shard_files(spelling), std::back_inserter(words));
    return words;
}

}  // namespace scrim

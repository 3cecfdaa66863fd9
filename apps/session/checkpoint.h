// The file from which a render can go on; docs/long_renders.md has the format.
#pragma once

#include "core/io/archive.h"
#include "core/io/file.h"
#include "integrator/frame/render.h"

namespace scrim {

/// Where the commands keep it.
inline std::string checkpoint_beside(const std::string& output) { return output + ".checkpoint"; }

bool has_checkpoint(const std::string& output);

/// Whether the output is there, and no checkpoint marks it as partial.
bool is_finished_output(const std::string& output);

void write_checkpoint(const std::string& path, std::string fingerprint,
                      const SamplerSettings& sampler, FrameRender& render);

/// All of these throw InputError for a file that is damaged, or of another render.
class CheckpointReader {
public:
    CheckpointReader(std::string path, const std::string& fingerprint, int samples_per_pixel);
    CheckpointReader(const CheckpointReader&) = delete;
    CheckpointReader& operator=(const CheckpointReader&) = delete;

    /// The counts that the frame had before samples were added. The render must be made with them.
    const std::vector<int>& earlier_counts() const { return counts_; }

    void restore(FrameRender& render);

private:
    void read_header(const std::string& fingerprint, int samples_per_pixel);

    std::string path_;
    std::string contents_ = read_file(path_);
    Archive archive_{contents_};
    std::vector<int> counts_;
};

}  // namespace scrim

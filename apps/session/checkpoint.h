// The file from which a render can go on; docs/long_renders.md has the format.
#pragma once

#include <fstream>

#include "core/io/archive.h"
#include "core/io/file.h"
#include "integrator/frame/render.h"

namespace scrim {

/// Where the commands keep it.
inline std::string checkpoint_beside(const std::string& output) { return output + ".checkpoint"; }

bool has_checkpoint(const std::string& output);

/// Renames a checkpoint to the first of PATH.1, PATH.2 and so on that is free. Returns a line that
/// says so.
std::string set_checkpoint_aside(const std::string& path);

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
    bool has_right_checksum() const;
    void read_header(const std::string& fingerprint, int samples_per_pixel);

    std::string path_;
    std::ifstream file_{path_, std::ios::binary};
    Archive archive_;
    std::vector<int> counts_;
};

}  // namespace scrim

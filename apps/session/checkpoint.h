#pragma once

#include "apps/session/fingerprint.h"
#include "core/io/archive.h"
#include "integrator/frame/render.h"

namespace scrim {

/// The file beside an output from which its render can go on; docs/long_renders.md has the format.
class Checkpoint {
public:
    static std::string path_beside(const std::string& output) { return output + ".checkpoint"; }
    static bool is_beside(const std::string& output);

    /// Whether the output is there, and no checkpoint marks it as partial.
    static bool is_done_with(const std::string& output);

    Checkpoint(const std::string& output, Fingerprint& fingerprint)
        : path_(path_beside(output)), fingerprint_(fingerprint) {}

    const std::string& path() const { return path_; }

    /// Does nothing if there is no file. Tells the sampler which counts the frame had before.
    /// Throws InputError for a file that is damaged, or of another render.
    void open(SamplerSettings& sampler);

    /// With what `open` found.
    void restore(FrameRender& render);

    void save(FrameRender& render, const SamplerSettings& sampler);
    void remove() const;

private:
    std::string path_;
    Fingerprint& fingerprint_;
    std::string contents_;
    std::optional<Archive> reader_;
};

}  // namespace scrim

#pragma once

#include "scrim/deep_image.h"
#include "scrim/image_file.h"
#include "scrim/path_log.h"
#include "scrim/render_settings.h"
#include "scrim/scene_description.h"

namespace scrim {

/// How much one call of `Session::render` may do. Pausing never changes the finished picture.
struct Budget {
    std::optional<double> seconds;  // However few, it renders at least one tile.
};

enum class RenderStatus { finished, paused, cancelled };

/// Any may be empty. They are called on the threads that render. What one throws ends `render`.
struct Observer {
    /// No two calls overlap.
    std::function<void(double fraction_done)> on_progress;

    /// Between passes, when nothing else runs. It may call the session's const members.
    std::function<void()> on_pass;

    /// With a tile's RGB, whenever it gains samples. Threads call this at once.
    std::function<void(const Image& tile)> on_tile;

    /// Before each tile. Threads call this at once.
    std::function<bool()> should_cancel;
};

/// A committed scene, with the settings applied.
struct SceneInfo {
    size_t shapes = 0, triangles = 0, instances = 0, materials = 0, lights = 0;
    std::map<std::string, std::vector<std::string>> lights_by_role;
    Window frame, crop;
    int spp = 0;
    int max_depth = -1;
    bool has_aovs = false;
    OutputSettings output;  // What its film asks for.
    std::vector<std::string> input_files;
};

/// Estimates of what a render takes beside its scene, in bytes.
struct Footprint {
    uint64_t least_memory = 0;  // For the film, and an image of it.
    uint64_t likely_memory = 0;
    uint64_t checkpoint = 0;
    uint64_t exr = 0;  // If it does not compress at all.
};

/// Throws std::runtime_error if the render cannot fit in memory. Returns a warning if it may not.
SCRIM_API std::optional<Diagnostic> check_memory(const Footprint& footprint, const Location& scene);

struct RenderStats {
    int spp_reached = 0;  // By the pixel with the fewest.

    // Since the last commit or `resume`.
    uint64_t samples = 0, rays = 0, invalid_samples = 0;

    /// Of a prelit render: the fraction of its proxies' pixels whose albedo is above 1.
    std::optional<double> albedo_above_one;

    std::vector<Diagnostic> warnings;
};

/// Renders one scene, again after each edit. One thread at a time may use a session, but any may
/// call `cancel`. Sessions may run at once. Members throw InputError for bad input.
class SCRIM_API Session {
public:
    Session(Context context, SceneDescription scene, RenderSettings settings = {});
    Session(Session&& other) noexcept;
    Session& operator=(Session&& other) noexcept;
    ~Session();

    /// Edits take effect at the next commit.
    SceneDescription& scene();
    RenderSettings& settings();

    /// Rebuilds what edits and changed files have touched, and clears the film. Renders then have
    /// the same bits as in a new session. Returns the warnings and notes. If there is an error, it
    /// throws with those too, and the last commit stays as it was.
    std::vector<Diagnostic> commit();

    /// Those of the last commit that succeeded, whoever asked for it.
    const std::vector<Diagnostic>& diagnostics() const;

    /// Frees what only makes the next commit fast, such as a second copy of each mesh.
    void trim();

    /// Commits any edits, and renders. Call it again to go on after a pause or a cancel.
    /// If it throws, the film keeps its finished tiles for `image` and `save_checkpoint`, and the
    /// next call starts afresh.
    RenderStatus render(const Budget& budget = {}, const Observer& observer = {});

    /// Ends the render that is under way or, if there is none, the next.
    void cancel();

    /// The film as it stands, with all its layers. A shard's is what `merge_shards` reads, once it
    /// is written to an .exr. With `denoise`, a finished one is denoised.
    Image image() const;

    /// The same, but never denoised.
    Image noisy_image() const;

    /// The beauty alone, in RGB or Y and never denoised. It is faster. With a shadow catcher it has
    /// the layer `catcher` too.
    Image beauty() const;

    /// The beauty by depth, never denoised. The settings must have `deep`.
    DeepImage deep_image() const;

    SceneInfo info() const;
    Footprint footprint() const;
    RenderStats stats() const;

    /// All that the picture depends on, as lines of text. The first call after a commit reads every
    /// input file. If one has changed by then, checkpoints of this render cannot be resumed.
    std::string fingerprint() const;

    /// Throws std::runtime_error if it cannot write the file.
    void save_checkpoint(const std::string& path) const;

    /// Commits any edits, and takes up the film of a checkpoint of the same scene and settings. A
    /// higher `spp` adds samples. Returns whether that render had reached its end.
    bool resume(const std::string& path);

    /// Commits any edits, and traces one sample of a pixel again; by default the brightest. It
    /// leaves the film alone.
    PathLog replay(int x, int y, std::optional<int> sample = std::nullopt);

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace scrim

#pragma once

#include "integrator/aov/aov_layout.h"
#include "integrator/film/film.h"
#include "integrator/frame/work_unit.h"
#include "integrator/path/path.h"
#include "integrator/path/path_column.h"

namespace scrim {

/// Whether light is taken where a path ends, or has had one more matte bounce there.
enum class Ending { seen, scattered };

/// Watches paths, and copies the light that they deposit into the layers where it belongs. It
/// changes nothing that it watches, so the beauty is the same without it.
///
/// All lobes share each bounce. Every colour channel gives the bounce to one of them, at random and
/// by its share in that channel. That is unbiased, sums to the beauty in every sample, and needs
/// just three states for a path. A light sample is split exactly.
class AovRouter {
public:
    AovRouter(const AovLayout& plan, FilmTile& film, int samples_per_pixel);

    void reset(const WorkUnit& unit);
    void count_samples(Int id, Mask active);

    void fork(Int id, Int new_id, Mask active);

    /// For a light that the path ran into. `account` is added to every channel.
    void collect(const Path& path, Int light, Ending ending, Int account, const Rgb& arriving,
                 Mask active);

    /// Notes where the light of a shadow ray belongs, and returns the ticket that it carries.
    Int book(const Path& path, const LobeStack& lobes, Int light, const ShadowRay& shadow,
             Int account, Mask active);
    void redeem(const ShadowRay& shadow, Int account, const Rgb& arriving, Mask active);
    void void_tickets();

    void follow(const Path& path, const LobeStack& lobes, const BsdfSample& bounce, Mask active);

private:
    using Triple = std::array<Int, 3>;  // By colour channel.

    /// A share of some light, and the channels that take it.
    struct Stream {
        Triple channels;
        Rgb share;
        bool undoes_mis;
    };

    void add_stream(Int channel, const Rgb& share = Rgb(1), bool undoes_mis = false);
    void add_whole_streams(const Path& path, Int light);
    void add_subset_stream(const AovLayout::Subsets& subsets, const Triple& states, Int end,
                           const Rgb& share);
    static void pour(const Stream& stream, int lane, double* channels, const Rgbf& light);

    const AovLayout& plan_;
    FilmTile& film_;
    int samples_per_pixel_;
    PathColumn<Int> run_channels_;
    std::vector<PathColumn<Triple>> states_;  // By set of subsets.
    std::vector<Stream> streams_;
    std::vector<size_t> bookings_{0};  // Where each one's streams start, and then the end.
};

}  // namespace scrim

#pragma once

#include <deque>

#include "integrator/aov/lpe_suffixes.h"
#include "integrator/film/film_tile.h"
#include "integrator/frame/work_unit.h"
#include "integrator/path/path.h"
#include "integrator/path/path_column.h"

namespace scrim {

/// Whether light is taken where a path ends, or has had one more diffuse bounce there.
enum class Ending { seen, scattered };

/// Watches paths, and copies the light that they add into the AOVs where it belongs. It
/// changes nothing that it watches, so the beauty is the same without it.
///
/// All lobes share each bounce. Every colour channel gives the bounce to one of them, at random and
/// in proportion to its value in that channel. That is unbiased, sums to the beauty in every
/// sample, and needs just three states for a path. A light sample is split exactly.
class AovRouter {
public:
    AovRouter(const AovLayout& layout, PathColumns& columns, FilmTile& film);

    void reset(const WorkUnit& unit);
    void count_samples(Int id, Mask active);

    /// For a light that the path ran into. `accumulator` is added to every channel.
    void add(const Path& path, Int light, Ending ending, Int accumulator, const Rgb& arriving,
             Mask active);

    /// Notes where the light of a shadow ray belongs. Calls are in step with `FilmWriter::defer`.
    void defer(const Path& path, const LobeStack& lobes, Int light, const ShadowRay& shadow,
               Int accumulator, Mask active);
    void defer(const Path& path, const Mirror& mirror, Int light);
    void defer(const Path& path, const LobeStack& lobes, const LpeSuffixes::End& end,
               const ShadowRay& shadow, Mask active);
    void resolve(const ShadowRay& shadow, Int accumulator, const Rgb& arriving, Mask active);
    void clear_pending();

    void follow(const Path& path, const LobeStack& lobes, const BsdfSample& bounce, Mask active);

private:
    using Triple = std::array<Int, 3>;  // By colour channel.

    /// A fraction of some light, and the channels that take it.
    struct Route {
        Triple channels;
        Rgb fraction;
        bool undoes_mis;
    };

    void add_route(Int channel, const Rgb& fraction = Rgb(1), bool undoes_mis = false);
    void add_whole_routes(const Path& path, Int light);
    void add_subset_route(const AovLayout::Subsets& subsets, const Triple& states, Int end,
                          const Rgb& fraction);
    void for_each_label(const Path& path, const LobeStack& lobes, auto&& fractions_if,
                        auto&& visit);
    static void accumulate(const Route& route, int lane, double* channels, const Rgbf& light);

    const AovLayout& layout_;
    FilmTile& film_;
    std::optional<PathColumn<Int>> run_channels_;
    std::deque<PathColumn<Triple>> states_;  // By set of subsets.
    std::vector<Route> routes_;
    std::vector<size_t> pending_starts_{0};  // Where each batch's routes start, and then the end.
};

}  // namespace scrim

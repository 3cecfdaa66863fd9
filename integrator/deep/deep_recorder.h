#pragma once

#include "integrator/film/film_tile.h"
#include "integrator/path/path.h"
#include "scene/view/camera.h"

namespace scrim {

/// Where the film is to put light from this point, as a `DeepPixel` takes it.
inline Float deep_place_of(const Camera& camera, const Vec3& point, Mask is_in_medium) {
    const Float depth = clamp(camera.depth_of(point), 1e-20F, 1e30F);
    return select(is_in_medium, -depth, depth);
}

/// Copies the beauty into a tile's deep pixels. All of a path's light lies where it first scatters.
/// Each thing that a camera ray meets takes all of its coverage, and gives back what goes on.
class DeepRecorder {
public:
    DeepRecorder(const Camera& camera, PathColumns& columns, FilmTile& tile)
        : camera_(camera), tile_(tile), places_(columns, 0) {}

    /// For a ray that was just traced. `arriving` is its throughput at the hit.
    void add_ray(const Path& path, const Rgb& arriving, const Hit& hit, Mask scatters, Mask active);

    void add(Int id, Float coverage, const Rgb& light, Mask active) {
        tile_.add_deep(id, places_[where(active, id)], coverage, light, active);
    }

    /// For light that a camera ray gathers on its way. Returns the place for `move_back`.
    Float move_into_medium(const Path& path, Float distance, Mask active) {
        const Float before = places_[path.id];
        places_.set(path.id,
                    deep_place_of(camera_, path.ray.origin + path.ray.direction * distance, true),
                    active & (path.scatterings == 0));
        return before;
    }
    void move_back(const Path& path, Float place, Mask active) {
        places_.set(path.id, place, active);
    }

    /// Calls are in step with `FilmWriter::defer`.
    void defer(const Path& path, const ShadowRay* shadow);
    void resolve(const ShadowRay& shadow, const Rgb& light, Mask active);
    void clear_pending() { pending_.clear(); }

private:
    const Camera& camera_;
    FilmTile& tile_;
    PathColumn<Float> places_;
    std::vector<float> pending_;
};

}  // namespace scrim

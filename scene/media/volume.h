#pragma once

#include "core/geometry/surface.h"
#include "core/image/wrap.h"
#include "core/plugin/parameters.h"
#include "scene/formats/volume_file.h"

namespace scrim {

class SparseGrid;

/// A colour that varies through a box, which is the unit cube under a transform.
class Volume final : public Object {
public:
    struct Lookup {
        bool is_nearest = false;
        Wrap wrap = Wrap::clamp;
        bool has_nodes_on_faces = false;  // Otherwise they are at the centres of voxels.
    };

    Volume(const Rgbf& constant, const std::optional<Transform>& box);
    Volume(std::shared_ptr<const VolumeFile> grid, const Transform& box, const Lookup& lookup);
    Volume(std::shared_ptr<const SparseGrid> grid, const Transform& box, bool is_nearest);

    Rgb operator()(const Vec3& position) const;

    /// The distances between which a ray is inside the box. The second is the lesser if it misses.
    Vec2 span_of(const Ray& ray) const;

    /// Bounds on all channels, in a part of the unit cube.
    Range range_in(const Bounds& part) const;

    /// A copy, with its values held from 0 to `highest`.
    Volume clamped(float highest) const;

    std::optional<Rgbf> constant() const;
    bool repeats() const { return lookup_.wrap != Wrap::clamp; }
    const std::array<int, 3>& sizes() const;

    /// The voxels each way that a table of its parts may spend one entry on.
    int block_side() const;
    const Transform& to_local() const { return to_local_; }
    float lowest() const { return lowest_; }
    float highest() const { return highest_; }

    /// The longest way through it; infinite if it has no box.
    float diagonal() const { return diagonal_; }

private:
    /// From the unit cube's coordinate to one that is whole at the voxels' values.
    Float among_nodes(Float share, int axis) const;

    Rgb dense_value_at(const Vec3& local) const;
    Range dense_range_in(const Bounds& part) const;

    std::shared_ptr<const VolumeFile> grid_;  // One of these two is null.
    std::shared_ptr<const SparseGrid> sparse_;
    Transform to_local_;
    Lookup lookup_;
    float lowest_, highest_, diagonal_;
    bool is_clamped_ = false;
};

using VolumePtr = std::shared_ptr<const Volume>;

/// `volume` for a parameter that runs from 0 to `highest`. Solvers and resampling leave voxels
/// outside that, which are clamped; if they are far outside, with a warning.
VolumePtr clamped_for(const Parameters& in, std::string_view name, VolumePtr volume, float highest);

}  // namespace scrim

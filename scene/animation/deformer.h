#pragma once

#include "scene/animation/track.h"
#include "scene/shapes/array_rows.h"

namespace scrim {

/// Morph targets, and then linear blend skinning, for a mesh from memory.
class Deformer {
public:
    explicit Deformer(Parameters& in);

    explicit operator bool() const { return morph_positions_ || joints_; }

    /// Poses the mesh for the middle of the shutter, and gives it steps if it moves meanwhile. Its
    /// source has `point_count` vertices.
    void apply(Mesh& mesh, size_t point_count, const Timing& timing) const;

private:
    struct Pose {
        std::vector<double> morph_weights, joint_matrices;

        bool operator==(const Pose&) const = default;
    };

    Pose pose_at(double time) const;

    /// It also carries the tangents along, unless they are empty.
    std::vector<Vertex> posed(const Mesh& rest, size_t point_count, const Pose& pose,
                              std::span<Rgbf> tangents = {}) const;
    std::vector<Transform> skin(size_t point_count, const Pose& pose) const;
    bool is_mostly_mirrored(size_t point_count, const Pose& pose) const;

    ArrayRows morph_positions_, morph_normals_, morph_tangents_;
    Track morph_weights_;
    ArrayRows joints_, joint_weights_;
    Track joint_matrices_;
};

/// Those at which a motion is sampled, in frames: evenly over the shutter, with at least
/// `intervals` to each frame. Just one if the shutter stays closed.
std::vector<double> shutter_times(const Timing& timing, int intervals);

}  // namespace scrim

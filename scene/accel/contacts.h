#pragma once

#include <span>

#include "scene/accel/traced_geometry.h"

namespace scrim {

struct MaterialTraits;

/// A surface that lies where another was hit.
struct CoincidentHit {
    Hit hit;
    Surface surface;
    Mask is_there;
};

/// Where a body of glass, fog or skin, or a cut-out, shares a face with something else. A ray finds
/// only one of such surfaces, by the luck of rounding, and would then step over the rest. So all
/// are looked up, and the foremost is shaded. A ray that crosses a body there crosses them all. One
/// that passes a cut-out meets what lies beneath it.
class Contacts {
public:
    /// What a shape is to those that it touches.
    struct Binding {
        Binding(const MaterialTraits& traits, bool bounds_medium, bool is_light);

        bool is_body, is_cutout;
        int precedence;
    };

    /// Probes points on the shapes, so that only those that touch pay while rendering.
    Contacts(const TracedGeometry& traced, const std::vector<Binding>& shapes);

    bool empty() const { return slacks_.empty(); }
    Mask is_body(Int shape) const { return gather(are_bodies_, shape) != 0; }

    /// The other surfaces at a hit, in an order that depends only on their shapes.
    std::vector<CoincidentHit> find(const Hit& hit, const Surface& surface, Int ray_mask,
                                    Mask active) const;

    /// The hit, or the one to shade in its place. A cut-out is on top for a ray that sees its
    /// front.
    Hit foremost(Hit hit, const Vec3& direction, Int ray_mask, Mask active) const;

    /// What a ray meets next in the same place, after going straight through. Its shape may be -1.
    Hit beneath(const Hit& hit, const Surface& surface, std::span<const CoincidentHit> others,
                const Vec3& direction) const;

private:
    /// How far apart rounding can put a shape and what it touches.
    template <class T>
    struct Slack {
        Vector3<T> coordinates;  // The largest of theirs.
        T distance;              // 0 if it touches nothing.
    };

    Slack<Float> slack_of(Int shape) const {
        return gather_record<Slack<Float>>(slacks_.data(), shape);
    }
    std::vector<CoincidentHit> probe(const Hit& hit, const Surface& surface,
                                     const Slack<Float>& slack, Int ray_mask, Mask active) const;
    Int precedence_at(const Hit& hit, const Surface& surface, const Vec3& direction) const;
    void survey(const std::vector<Binding>& shapes, int shape, const std::vector<int>& instances,
                int samples);
    void note_contact(int shape, int other, const Slack<float>& found);

    const TracedGeometry* traced_;
    std::vector<int32_t> precedences_, are_bodies_;
    std::vector<Slack<float>> slacks_;
};

}  // namespace scrim

#pragma once

#include "scene/accel/traced_geometry.h"

namespace scrim {

struct MaterialTraits;

/// A surface that lies where another was hit.
struct CoincidentHit {
    Hit hit;
    Surface surface;
    Mask is_there;
};

/// Where a body of glass, fog or skin shares a face with something else. A ray finds only one of
/// such surfaces, by the luck of rounding, and would then step over the rest. So all are looked up,
/// one of them is shaded, and a ray that crosses it crosses them all.
class Contacts {
public:
    /// Of coincident surfaces, the one of the highest precedence is shaded.
    struct Binding {
        Binding(const MaterialTraits& traits, bool bounds_medium);

        bool is_body;
        int precedence;
    };

    /// Probes points all over each body, so that only the shapes that touch pay while rendering.
    Contacts(const TracedGeometry& traced, const std::vector<Binding>& shapes);

    bool empty() const { return slacks_.empty(); }

    /// The other surfaces at a hit, in an order that depends only on their shapes.
    std::vector<CoincidentHit> find(const Hit& hit, const Surface& surface, Int ray_mask,
                                    Mask active) const;

    /// The hit, or the one to shade in its place.
    Hit foremost(Hit hit, Int ray_mask, Mask active) const;

private:
    /// How far apart rounding can put a shape and what it touches.
    template <class T>
    struct Slack {
        Vector3<T> coordinates;  // The largest of the bodies among them.
        T distance;              // 0 if it touches nothing.
    };

    Slack<Float> slack_of(Int shape) const {
        return gather_record<Slack<Float>>(slacks_.data(), shape);
    }
    std::vector<CoincidentHit> probe(const Hit& hit, const Surface& surface,
                                     const Slack<Float>& slack, Int ray_mask, Mask active) const;
    void survey(int shape, const std::vector<int>& instances, int samples);
    void note_contact(int shape, int other, const Slack<float>& found);

    const TracedGeometry* traced_;
    std::vector<int32_t> precedences_;
    std::vector<Slack<float>> slacks_;
};

}  // namespace scrim

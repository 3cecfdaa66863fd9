#pragma once

#include <cstddef>
#include <new>
#include <vector>

#include "bsdf/lobes/lobe.h"
#include "bsdf/surface_point.h"

namespace scrim {

/// What kind of scattering a lobe is, which is all that outputs need to know of it.
enum class LobeLabel { diffuse, specular, transmission, transparent, volume };

struct LobeTraits {
    LobeLabel label;
    Float albedo;   // A guess at the share of light that the lobe returns. Lobes are picked by it.
    Float eta = 1;  // The relative index, for light that crosses the surface.
};

/// The ray that a stack chose.
struct Bounce {
    Vec3 to_light;
    Rgb weight;  // The BSDF and cosine over the density. Black where there is no ray.
    Float pdf;   // Zero for a sharp lobe, which light sampling cannot compete with.
    Float eta;
    Int label;
};

/// The sum of a material's lobes at one hit, in world space. One lobe is picked per sample and all
/// are evaluated, which is one-sample MIS (Veach 1997). Reusing a stack reuses its memory.
class LobeStack {
public:
    void clear();

    template <Lobe T>
    void add(const SurfacePoint& at, const T& lobe, const LobeTraits& traits) {
        static_assert(sizeof(T) <= sizeof(Entry::storage));
        Entry& entry = next_entry(at, traits);
        new (entry.storage.data()) T(lobe);
        entry.evaluate = [](const void* self, const Vec3& v) {
            return static_cast<const T*>(self)->evaluate(v);
        };
        entry.sample = [](const void* self, const Vec3& u) {
            return static_cast<const T*>(self)->sample(u);
        };
        has_spread_lobes_ = true;
    }

    /// A lobe that takes all its light from one direction, which is given in the shading frame.
    void add_sharp(const SurfacePoint& at, const Vec3& to_light, const Rgb& weight,
                   const LobeTraits& traits);
    void add_mirror(const SurfacePoint& at, const Rgb& weight);
    void add_pass_through(const SurfacePoint& at, const Rgb& weight,
                          LobeLabel label = LobeLabel::transparent);

    /// Scales all the lobes that `add_lobes()` adds.
    void add_scaled(Float share, auto&& add_lobes) {
        if (none(share > 0)) return;
        const int first = size_;
        add_lobes();
        scale_from(first, share);
    }

    /// Keeps the lobes that `add_lobes()` adds for `tilted` from passing light through the untilted
    /// surface, and can soften the edge of their shadow.
    void add_tilted(const SurfacePoint& at, const SurfacePoint& tilted, bool softens,
                    auto&& add_lobes) {
        const int first = size_;
        add_lobes();
        guard_from(first, at.frame.normal, tilted.frame.normal, softens);
    }

    /// Whether any lobe is not sharp, so that `evaluate` can be other than zero.
    bool has_spread_lobes() const { return has_spread_lobes_; }

    LobeValue evaluate(const Vec3& to_light) const;
    Bounce sample(const Vec3& u) const;

    /// The weight of the transparent lobes, for a ray that goes straight on in this direction.
    Rgb transparency(const Vec3& direction) const;

private:
    struct Entry {
        Frame frame;
        Rgb weight;
        LobeTraits traits;
        std::array<Float, 32> storage;  // The lobe, or the direction of a sharp one.
        LobeValue (*evaluate)(const void*, const Vec3&);  // Null for a sharp one.
        LobeSample (*sample)(const void*, const Vec3&);
    };

    struct TiltGuard {
        Vec3 normal, tilted_normal;
        Float softness;
        int first, end;
    };

    Entry& next_entry(const SurfacePoint& at, const LobeTraits& traits);
    void scale_from(int first, Float share);
    void guard_from(int first, const Vec3& normal, const Vec3& tilted_normal, bool softens);
    Rgb weight_of(int index, const Vec3& to_light) const;
    Float total_albedo() const;

    std::vector<Entry> entries_;
    std::vector<TiltGuard> guards_;
    int size_ = 0;
    bool has_spread_lobes_ = false;
};

}  // namespace scrim

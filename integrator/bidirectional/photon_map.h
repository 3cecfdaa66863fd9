#pragma once

#include "core/lanes/queue.h"
#include "integrator/bidirectional/light_vertex.h"

namespace scrim {

struct Photon {
    Vec3 position;
    Vec3 normal;  // Zero in a medium.
    Vec3 to_light;
    Rgb flux;
    Float radius;
    Int group;  // A camera sample merges with the photons of one group.
    LightSubpath subpath;
};

/// The photons of one pass, in hashed grids. Each level has cells and radii twice those of the
/// last.
class PhotonMap {
public:
    /// With the grid, a photon takes 146 bytes.
    static constexpr int capacity = 3 << 20;

    /// Passes are made shorter to fit their photons, down to this many samples.
    static constexpr int shortest_pass = 4;

    /// How many times over so many photons would fit, with room for chance.
    static float room_for(double photons) { return float(0.7 * capacity / (photons + 1)); }

    void clear();
    void add(const LaneQueue<Photon>& photons);

    /// After the last `add`.
    void build(float least_radius);

    int size() const { return size_; }
    bool empty() const { return size_ == 0; }

    struct Pick {
        Photon photon;
        Float gain;  // Makes it stand for all that were near. 0 if none was.
    };

    /// One of those whose kernels hold the position, by its flux over its kernel's size.
    /// `radius` is that of the narrowest kernel there.
    Pick pick(const Vec3& position, Float radius, Int group, Float u, Mask active) const;

private:
    struct Entry {
        Vec3f position;
        float squared_radius, flux;
        int32_t key, index;  // The key tells the group and the level.
    };

    Int level_of(Float radius) const;
    float radius_of(int level) const { return least_radius_ * float(2U << level); }

    using Cell = std::array<uint32_t, 3>;
    Cell cell_of(const Vec3f& position, int level) const;
    uint32_t slot_of(const Cell& cell, int key) const;
    void for_each_near(const Vec3f& position, int group, int level, auto&& visit) const;

    LaneRows<Photon> photons_;
    int size_ = 0;
    float least_radius_ = 0;
    uint32_t levels_ = 0;  // A bit for each that has photons.
    uint32_t slot_mask_ = 0;
    std::vector<int32_t> starts_;  // By slot, and then the end.
    std::vector<Entry> entries_;
};

}  // namespace scrim

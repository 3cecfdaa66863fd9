#pragma once

#include <map>
#include <tuple>

#include "bsdf/material.h"
#include "scene/media/medium.h"

namespace scrim {

struct Shape;

/// The media of a scene by number, and what each shape holds.
class MediumSet {
public:
    static constexpr int vacuum = 0;

    /// What a ray is in, once it has gone into a shape.
    struct Interior {
        int medium = vacuum;
        int exterior = vacuum;  // The medium that the shape names around it.
        int priority = 0;
        float ior = 1;
        bool is_of_material = false;  // The material gave it, so it is not there behind a hole.
        int hidden_from = 0;          // The bits of the rays that do not see a fog.

        /// Otherwise it is a fog, which mixes with other fogs.
        bool is_solid() const { return is_of_material || ior != 1; }
        bool is_nothing() const { return medium == vacuum && !is_solid(); }

        bool operator==(const Interior&) const = default;
        bool operator<(const Interior& other) const {
            return std::tie(medium, exterior, priority, ior, is_of_material, hidden_from) <
                   std::tie(other.medium, other.exterior, other.priority, other.ior,
                            other.is_of_material, other.hidden_from);
        }
    };

    /// Without `follows_medium_tags` only the media inside materials count.
    explicit MediumSet(bool follows_medium_tags) : follows_medium_tags_(follows_medium_tags) {}

    /// Null means the vacuum.
    int number_of(const MediumPtr& medium);

    /// Call this for every shape, in order. `inside` is its interior, where it stands. Returns
    /// whether crossing it matters.
    bool add_shape(const Shape& shape, const MediumPtr& inside);

    bool is_fog(int shape) const {
        const Interior& own = interiors_[shape_interiors_[shape]];
        return !own.is_solid() && own.medium != vacuum;
    }
    void hide_fog(int shape, int ray_mask);
    bool has_hidden_fogs() const { return has_hidden_fogs_; }

    /// A `medium_box` that a camera ray may start in.
    struct BoxAtCamera {
        Motion motion;  // Of the cube from -1 to 1.
        int shape;
    };
    std::vector<BoxAtCamera> boxes_at_camera;

    /// -1 unless the medium glows.
    int light_of(int medium) const { return lights_.contains(medium) ? lights_.at(medium) : -1; }
    void set_light(int medium, int light);
    bool has_emission() const { return !lights_.empty(); }

    /// The medium that a shadow ray to this light must end in, or the vacuum if it need not. One
    /// that some rays do not see is taken to fill its box.
    Int medium_of(Int light) const {
        return where(light < int(media_of_lights_.size()),
                     gather(media_of_lights_, min(light, int(media_of_lights_.size()) - 1)));
    }

    int size() const { return int(media_.size()); }
    bool empty() const { return size() == 1; }
    bool has_priorities() const { return has_priorities_; }
    bool has_clouds() const {
        return std::ranges::any_of(media_,
                                   [](const Medium& medium) { return bool(medium.heterogeneous); });
    }
    bool left_some_out() const { return left_some_out_; }

    const Medium& operator[](int number) const { return media_[number]; }

    /// Shapes with equal interiors share a number. It is 0 for those that hold nothing.
    Int interior_of(Int shape) const { return gather(shape_interiors_, shape); }
    const Interior& interior(int number) const { return interiors_[number]; }

private:
    int number_of(const void* owner, const Medium& medium);
    int number_of(const Interior& interior);

    bool follows_medium_tags_;
    bool has_priorities_ = false, left_some_out_ = false, has_hidden_fogs_ = false;
    std::map<const void*, int> numbers_;
    std::vector<Medium> media_{Medium()};
    std::map<Interior, int> interior_numbers_{{Interior(), 0}};
    std::vector<Interior> interiors_{Interior()};
    std::vector<int32_t> shape_interiors_;
    std::map<int, int> lights_;
    std::vector<int32_t> media_of_lights_;
};

}  // namespace scrim

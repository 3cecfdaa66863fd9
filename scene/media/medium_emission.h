#pragma once

#include "core/color/blackbody_table.h"
#include "core/sampling/distribution.h"
#include "lights/light.h"
#include "scene/media/majorant_grid.h"

namespace scrim {

/// The light of a fire, or of any medium that glows. It knows the medium as it is at rest.
class MediumEmission {
public:
    struct Fields {
        VolumePtr extinction, albedo;
        float scale;  // Of the extinction.
        VolumePtr color;
        VolumePtr temperature;  // It may be null.
        float kelvin_scale, kelvin_offset;
        bool is_per_length;  // Otherwise what absorbs emits, by Kirchhoff's law.
    };

    MediumEmission(Fields fields, LightControls controls, const WorkingSpace& space);

    const LightControls& controls() const { return controls_; }

    /// The volume outside whose box it is dark.
    const Volume& domain() const { return *domain_; }

    /// The radiance that a unit of length adds, for a point in that box.
    Rgb at(const Vec3& position) const;

    struct Sample {
        Vec3 position;
        Float pdf;  // Per unit of volume.
    };
    Sample sample(const Vec3& u, Float u_cell) const;
    Float pdf(const Vec3& position) const;

    /// Roughly, of `at` over its volume.
    float integral() const { return integral_; }
    const LightBounds& bounds() const { return bounds_; }

    /// Jittered steps along rays, which are short where it is bright or dense. Each stands for a
    /// length of the ray, so that their sum is an unbiased integral.
    class March {
    public:
        /// `u` is a uniform number, and `fineness` scales the number of steps.
        March(const MediumEmission& emission, const Ray& ray, Float u, Float fineness);

        struct Step {
            Float distance, length;
        };

        /// Takes the lanes that have no more out of `active`.
        Step next(Mask& active);

    private:
        Vec2 span_;
        MajorantGrid::Traversal traversal_;
        Float fineness_, inside_ = 0, steps_to_go_;
    };

private:
    Rgb radiance_at(Float temperature) const;
    float hottest_in(const Bounds& cell) const;

    /// For an even glow that has no grid of its own.
    bool takes_shape_of_density() const {
        return fields_.is_per_length && fields_.color->constant() &&
               (!fields_.temperature || fields_.temperature->constant()) && !domain_->constant();
    }
    Range range_of(const Volume& volume, const Bounds& cell) const;
    float weight_of(const Bounds& cell) const;
    Vec3 position_in(Int cell, const Vec3& within) const;
    Int cell_at(const Vec3& local) const;
    void choose_cells();
    void summarise(std::span<const float> weights);

    Fields fields_;
    LightControls controls_;
    std::optional<BlackbodyTable> blackbody_;
    VolumePtr domain_;
    Transform to_world_;  // From the domain's unit cube.

    std::array<int, 3> counts_{};  // Of cells, in that cube.
    float voxel_size_ = infinity, cell_volume_ = 0, integral_ = 0;
    Distribution cells_;
    LightBounds bounds_;
    std::optional<MajorantGrid> step_rates_;
};

}  // namespace scrim

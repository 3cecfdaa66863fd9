#pragma once

#include "lights/sampling/patch_tree.h"
#include "lights/shapes/emission_survey.h"

namespace scrim {

/// Samples a large or textured light: first a patch that is bright, near and facing the point, and
/// then a spot on it by its texture. Every call must name the shape that it was made for.
class PatchSampler {
public:
    /// Without a `survey` the light is equally bright everywhere.
    PatchSampler(const LightShape& shape, Patches patches, const EmissionSurvey* survey = nullptr);

    LightShape::Sample sample(const LightShape& shape, bool is_two_sided, const Vec3& from,
                              const Vec3& u) const;
    Float pdf(const LightShape& shape, bool is_two_sided, const Vec3& from, const Surface& point,
              Int primitive) const;

    /// Of its light, rather than of its surface.
    LightBounds bounds() const { return tree_.bounds(); }

private:
    std::vector<PatchTree::Member> describe_patches(const LightShape& shape,
                                                    const EmissionSurvey* survey);
    std::vector<float> tabulate(const EmissionSurvey& survey);
    PatchTree::Sides sides(bool is_two_sided) const;

    Patches patches_;
    int side_ = 1;                 // Of a patch's table of cells. 1 if no patch has one.
    std::vector<int32_t> tables_;  // By patch. The even ones share table 0.
    Distribution2D cells_;
    PatchTree::Sides both_sides_{1, 1};
    PatchTree tree_;
};

}  // namespace scrim

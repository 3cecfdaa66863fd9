#include "lights/shapes/light_shape.h"

#include "lights/shapes/patch_sampler.h"

namespace scrim {

std::shared_ptr<const PatchSampler> LightShape::even_patches() const {
    if (!even_patches_ && std::isnormal(area()) && needs_patches())
        even_patches_ = std::make_shared<PatchSampler>(*this, Patches(*this, Patches::usual_count));
    return even_patches_;
}

}  // namespace scrim

#pragma once

#include "bsdf/lobes/rough_coat.h"
#include "bsdf/textures/input.h"

namespace scrim {

/// The parameters that Mitsuba's rough materials share.
class Roughness {
public:
    enum class Grain { isotropic, anisotropic };

    Roughness(Parameters& in, Grain grain);

    Microfacets operator()(const Surface& at) const {
        const Float along_u = along_u_(at);
        return {shape_, along_u, along_v_ ? (*along_v_)(at) : along_u};
    }

    bool is_anisotropic() const {
        return along_v_ && (!along_u_.constant() || along_v_->constant() != along_u_.constant());
    }

    /// Coats that are alike share them. `eta` is empty if it varies.
    std::shared_ptr<const RoughCoatTables> coat_tables(const Context& context,
                                                       std::optional<float> eta) const;

private:
    Microfacets::Shape shape_;
    ScalarInput along_u_;
    std::optional<ScalarInput> along_v_;
};

}  // namespace scrim

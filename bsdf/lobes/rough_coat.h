#pragma once

#include <optional>

#include "bsdf/lobes/microfacets.h"
#include "core/math/table.h"

namespace scrim {

/// How much light a rough dielectric coat lets in, and how much it turns back from inside.
class RoughCoatTables {
public:
    /// A roughness or index that is given gets one node. One that varies gets an axis: alpha up to
    /// 1, eta from 1/4 to 4.
    RoughCoatTables(Microfacets::Shape shape, std::optional<float> alpha, std::optional<float> eta);

    /// The tables at one roughness and index, as a function of direction.
    struct Coat {
        const RoughCoatTables* tables;
        Float alpha_position, eta_position;

        Float operator()(const Vec3& direction) const {
            return tables->transmittance_({direction.z, alpha_position, eta_position});
        }
        Float inner_reflectance() const {
            return tables->inner_reflectance_({alpha_position, eta_position});
        }
    };

    Coat at(Float alpha, Float eta) const;

private:
    bool has_eta_axis_;
    Table<3> transmittance_;
    Table<2> inner_reflectance_;
};

}  // namespace scrim

#include "scene/media/medium_set.h"

#include "scene/shapes/shape.h"

namespace scrim {

int MediumSet::number_of(const void* owner, const BasicCoefficients<float>& coefficients) {
    const auto [entry, is_new] = numbers_.emplace(owner, size());
    if (is_new) coefficients_.push_back(coefficients);
    return entry->second;
}

int MediumSet::number_of(const MediumPtr& medium) {
    left_some_out_ |= medium && !follows_medium_tags_;
    if (!medium || !follows_medium_tags_) return vacuum;
    const int number = number_of(medium.get(), medium->coefficients);
    if (medium->heterogeneous) heterogeneous_.emplace(number, *medium->heterogeneous);
    return number;
}

int MediumSet::solid_number(const Shape& shape, const MaterialTraits::NestedDielectric& solid) {
    int medium = number_of(shape.interior);
    if (medium == vacuum && solid.medium) medium = number_of(shape.material.get(), *solid.medium);
    const NestedDielectric wanted{solid.priority, solid.ior, medium};
    const int number = int(std::ranges::find(solids_, wanted) - solids_.begin());
    if (number == int(solids_.size())) solids_.push_back(wanted);
    return number;
}

void MediumSet::add_shape(const Shape& shape) {
    const std::optional<MaterialTraits::NestedDielectric>& solid = shape.material->traits().solid;
    shape_solids_.push_back(solid ? solid_number(shape, *solid) : no_solid);
    const bool names_sides = shape.exterior || (shape.interior && !solid);
    sides_.push_back(names_sides ? std::array{number_of(shape.interior), number_of(shape.exterior)}
                                 : std::array{-1, -1});
}

}  // namespace scrim

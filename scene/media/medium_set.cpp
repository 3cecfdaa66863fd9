#include "scene/media/medium_set.h"

#include "scene/shapes/shape.h"

namespace scrim {

int MediumSet::number_of(const void* owner, const Medium& medium) {
    const auto [entry, is_new] = numbers_.emplace(owner, size());
    if (is_new) media_.push_back(medium);
    return entry->second;
}

int MediumSet::number_of(const MediumPtr& medium) {
    left_some_out_ |= medium && !follows_medium_tags_;
    return medium && follows_medium_tags_ ? number_of(medium.get(), *medium) : vacuum;
}

bool MediumSet::add_shape(const Shape& shape, const MediumPtr& inside) {
    const MaterialTraits& traits = shape.material->traits();
    Interior interior{.medium = number_of(inside), .exterior = number_of(shape.exterior)};
    if (traits.solid) {
        interior.priority = traits.solid->priority;
        interior.is_of_material = true;
        has_priorities_ |= interior.priority > 0;
        if (interior.medium == vacuum && traits.solid->medium) {
            Medium own;
            own.coefficients = *traits.solid->medium;
            interior.medium = number_of(shape.material.get(), own);
        }
    }
    if (interior != Interior()) interior.ior = traits.ior;
    shape_interiors_.push_back(number_of(interior));
    return shape_interiors_.back() != 0;
}

int MediumSet::number_of(const Interior& interior) {
    const auto [entry, is_new] = interior_numbers_.emplace(interior, int(interiors_.size()));
    if (is_new) interiors_.push_back(interior);
    return entry->second;
}

void MediumSet::hide_fog(int shape, int ray_mask) {
    Interior hidden = interiors_[shape_interiors_[shape]];
    hidden.hidden_from = ray_mask;
    shape_interiors_[shape] = number_of(hidden);
    has_hidden_fogs_ = true;
    if (light_of(hidden.medium) >= 0) media_of_lights_[light_of(hidden.medium)] = vacuum;
}

void MediumSet::set_light(int medium, int light) {
    lights_[medium] = light;
    media_of_lights_.resize(light + 1);
    media_of_lights_[light] = medium;
}

}  // namespace scrim

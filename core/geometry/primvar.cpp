#include "core/geometry/primvar.h"

namespace scrim {

Rgb Primvar::at(const Face* faces, Int primitive, const Vec2& weights) const {
    const auto value = [&](Int index) { return gather_record<Rgb>(values.data(), index); };
    switch (interpolation) {
        case Interpolation::constant:
            return values[0];
        case Interpolation::uniform:
            return value(primitive);
        case Interpolation::along_segment:
            return Rgb(mix(value(primitive).r, value(primitive).g, weights.x));
        case Interpolation::segment_ends:
            return mix(value(2 * primitive), value(2 * primitive + 1), weights.x);
        default:
            const auto [a, b, c] = gather_record<std::array<Int, 3>>(faces, primitive);
            return value(a) * (1 - weights.x - weights.y) + value(b) * weights.x +
                   value(c) * weights.y;
    }
}

PrimvarReading read_instance_attribute(const Primvars& tables, const std::string& name,
                                       Int instance) {
    const auto table = tables.find(name);
    if (table == tables.end()) return {};
    const Mask is_listed = (instance >= 0) & (instance < int(table->second.values.size()));
    if (none(is_listed)) return {};
    const Rgb value = table->second.at(nullptr, where(is_listed, instance), {});
    const Mask is_there = is_listed & is_finite(value);
    return {where(is_there, value), is_there};
}

}  // namespace scrim

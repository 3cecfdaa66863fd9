#include "scene/geometry/instance_chain.h"

namespace scrim {

void InstanceChain::for_each(const Instance& instance,
                             const std::function<void(const InstanceChain&)>& visit,
                             const InstanceChain* outer) {
    for (size_t row = 0; row < instance.size(); ++row) {
        InstanceChain chain{instance, row, outer, instance.motion_of(row),
                            instance.next_frame_of(row)};
        if (outer != nullptr) {
            if (chain.in_next_frame || outer->in_next_frame)
                chain.in_next_frame = outer->in_next_frame.value_or(outer->motion.middle()) *
                                      chain.in_next_frame.value_or(chain.motion.middle());
            chain.motion = outer->motion * chain.motion;
        }
        if (chain.group().is_placed()) visit(chain);
        for (const InstancePtr& inner : chain.group().instances) for_each(*inner, visit, &chain);
    }
}

InstanceOverrides InstanceChain::overrides() const {
    InstanceOverrides all = outer != nullptr ? outer->overrides() : InstanceOverrides();
    if (!all.role) all.role = instance.role;
    for (int flag = 0; flag < ShapeControls::flag_count; ++flag) {
        if (!all.controls.flags[flag]) all.controls.flags[flag] = instance.controls.flags[flag];
    }
    std::ranges::copy(instance.controls.sets, std::back_inserter(all.controls.sets));
    all.holders.insert(all.holders.end(), {&instance, &group()});
    return all;
}

std::optional<Rgbf> InstanceChain::attribute(const std::string& name) const {
    const std::optional<Rgbf> own = instance.attribute_of(row, name);
    return own || outer == nullptr ? own : outer->attribute(name);
}

}  // namespace scrim

#include "scene/visibility/visibility.h"

#include <set>

#include "lights/sampling/light_set.h"

namespace scrim {

Float Visibility::gain(Int light, Int source, Int label) const {
    const Mask is_linked = gather(links_, gather(first_link_, light) + source + 1) != 0;
    const Mask is_seen = (gather(sets_of_light_, light) & bounce_set(source, label)) != 0;
    return where(is_linked & is_seen, gather(factors_, light * lobe_label_count + label));
}

ByLabel<Float> Visibility::gains(Int light, Int source) const {
    ByLabel<Float> gains;
    for (int label = 0; label < lobe_label_count; ++label)
        gains[label] = label > 0 && !tells_lobes_apart_ ? gains[0] : gain(light, source, label);
    return gains;
}

void Visibility::find_lit_clusters(const LightSet& lights) {
    if (is_plain_) return;
    std::set<std::pair<int, int>> links_and_clusters;
    for (int light = 0; light < lights.size(); ++light)
        links_and_clusters.emplace(first_link_[light], lights.tree().cluster_of(light)[0]);
    lit_clusters_.assign(sets_.size(), 0);
    for (const auto& [first, cluster] : links_and_clusters) {
        for (size_t source = 0; source < lit_clusters_.size(); ++source)
            lit_clusters_[source] |= links_[first + source] << cluster;
    }
}

}  // namespace scrim

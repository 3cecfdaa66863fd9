#include "lights/sampling/light_tree.h"

#include <numeric>

#include "lights/sampling/importance.h"

namespace scrim {
namespace {

float weight_of(const auto& members) {
    return std::transform_reduce(members.begin(), members.end(), 0.F, std::plus(),
                                 [](const auto& member) { return member.weight; });
}

}  // namespace

LightTree::LightTree(std::span<const LightPtr> lights, std::span<const float> weights)
    : cluster_of_light_(lights.size()),
      trails_(lights.size()),
      has_forks_(lights.size() > most_clusters) {
    std::vector<Member> members;
    for (size_t light = 0; light < lights.size(); ++light)
        members.push_back(
            {lights[light]->bounds(), weights[light], int(light), lights[light]->is_distant()});
    const size_t distant =
        std::stable_partition(members.begin(), members.end(),
                              [](const Member& member) { return member.is_distant; }) -
        members.begin();
    std::vector<std::span<Member>> clusters{std::span(members).first(distant),
                                            std::span(members).subspan(distant)};
    std::erase_if(clusters, [](std::span<Member> cluster) { return cluster.empty(); });

    while (clusters.size() < std::min(lights.size(), size_t{most_clusters})) {
        std::span<Member>& heaviest = *std::ranges::max_element(
            clusters, {},
            [](std::span<Member> cluster) { return cluster.size() > 1 ? weight_of(cluster) : -1; });
        const size_t middle = split(heaviest);
        const std::span<Member> whole = std::exchange(heaviest, heaviest.first(middle));
        clusters.push_back(whole.subspan(middle));
    }
    nodes_.resize(clusters.size());
    for (size_t cluster = 0; cluster < clusters.size(); ++cluster) {
        cluster_weights_.push_back(weight_of(clusters[cluster]));
        build(int(cluster), clusters[cluster], int(cluster), 0, 0);
    }
}

/// In the middle of the longest side, but never so unevenly that a trail could outgrow its bits.
size_t LightTree::split(std::span<Member> members) {
    const auto along = [](int axis) {
        return [axis](const Member& member) {
            return std::bit_cast<std::array<float, 3>>(member.bounds.centre)[axis];
        };
    };
    const auto ends = [&](int axis) {
        const auto [low, high] = std::ranges::minmax(members, {}, along(axis));
        return std::pair(along(axis)(low), along(axis)(high));
    };
    const auto extent = [&](int axis) { return ends(axis).second - ends(axis).first; };
    const int axis = std::max({0, 1, 2}, [&](int a, int b) { return extent(a) < extent(b); });
    std::ranges::stable_sort(members, {}, along(axis));
    const size_t middle =
        std::ranges::lower_bound(members, std::midpoint(ends(axis).first, ends(axis).second), {},
                                 along(axis)) -
        members.begin();
    const size_t least = std::max(members.size() * 3 / 8, size_t{1});
    return std::clamp(middle, least, members.size() - least);
}

void LightTree::build(int node, std::span<Member> members, int cluster, uint32_t trail, int depth) {
    Node<float, int32_t> summary{{0, 0, 0}, 0, {0, 0, 0}, weight_of(members), ~members[0].light};
    const auto fraction_of = [&](const Member& member) {
        return summary.weight > 0 ? member.weight / summary.weight : 1 / float(members.size());
    };
    for (const Member& member : members) {
        summary.centre += member.bounds.centre * fraction_of(member);
        summary.facing += member.bounds.facing * fraction_of(member);
    }
    for (const Member& member : members)
        summary.squared_radius +=
            fraction_of(member) *
            (squared_length(member.bounds.centre - summary.centre) + square(member.bounds.radius));
    if (members[0].is_distant) summary.squared_radius = -1;
    if (members.size() > 1) summary.next = int(nodes_.size());
    nodes_[node] = summary;
    if (members.size() == 1) {
        cluster_of_light_[members[0].light] = cluster;
        trails_[members[0].light] = int32_t(trail);
        return;
    }
    nodes_.resize(nodes_.size() + 2);
    const size_t middle = split(members);
    build(summary.next, members.first(middle), cluster, trail, depth + 1);
    build(summary.next + 1, members.subspan(middle), cluster, trail | (1U << depth), depth + 1);
}

Float LightTree::importance(const LaneNode& node, const Vec3& point) {
    const Vec3 offset = point - node.centre;
    return node.weight * select(node.squared_radius < 0, 1,
                                importance_at(offset, node.squared_radius, dot(node.facing, offset),
                                              length(node.facing)));
}

LightTree::ClusterProbabilities LightTree::cluster_probabilities(const Vec3& point) const {
    ClusterProbabilities probabilities{};
    std::ranges::copy(cluster_weights_, probabilities.begin());
    if (!has_forks_) return probabilities;

    // The distant clusters keep their probabilities, and the others divide the rest anew.
    float local_weight = 0;
    Float total = 0;
    const auto for_each_local = [&](auto&& visit) {
        for (int cluster = 0; cluster < cluster_count(); ++cluster) {
            if (nodes_[cluster].squared_radius >= 0) visit(nodes_[cluster], probabilities[cluster]);
        }
    };
    for_each_local([&](const auto& node, Float& probability) {
        probability =
            importance({node.centre, node.squared_radius, node.facing, node.weight, 0}, point);
        total += probability;
        local_weight += node.weight;
    });
    for_each_local([&](const auto&, Float& probability) {
        probability *= where(total > 0, local_weight / total);
    });
    return probabilities;
}

Float LightTree::distance_to(const Vec3& point) const {
    Float nearest = infinity;
    for (const auto& cluster : std::span(nodes_).first(cluster_count())) {
        if (cluster.squared_radius >= 0)
            nearest =
                min(nearest, length(point - Vec3(cluster.centre)) - sqrt(cluster.squared_radius));
    }
    return nearest;
}

LightTree::Pick LightTree::walk(Int cluster, const Vec3& point, auto&& goes_second) const {
    Int next = gather_record<LaneNode>(nodes_.data(), cluster).next;
    Float probability = 1;
    for (int depth = 0; any(next >= 0); ++depth) {
        const Mask forks = next >= 0;
        const auto first = gather_record<LaneNode>(nodes_.data(), max(next, 0));
        const auto second = gather_record<LaneNode>(nodes_.data(), max(next, 0) + 1);
        const Float weight = importance(first, point);
        const Float sum = weight + importance(second, point);
        const Float first_probability = select(forks & (sum > 0), weight / sum, 1);
        const Mask is_second = goes_second(first_probability, depth) & forks;
        probability *= select(is_second, 1 - first_probability, first_probability);
        next = select(forks, select(is_second, second.next, first.next), next);
    }
    return {-1 - next, probability, 0};
}

LightTree::Pick LightTree::descend(Int cluster, const Vec3& point, Float u) const {
    Pick pick = walk(cluster, point, [&](Float first_probability, int) {
        const Mask is_second = u >= first_probability;
        u = min(select(is_second, (u - first_probability) / (1 - first_probability),
                       u / first_probability),
                almost_one);
        return is_second;
    });
    pick.remainder = u;
    return pick;
}

Float LightTree::probability(Int light, const Vec3& point) const {
    if (!has_forks_) return 1;
    const Int trail = gather(trails_, light);
    return walk(cluster_of(light), point,
                [&](Float, int depth) { return ((trail >> depth) & 1) != 0; })
        .probability;
}

}  // namespace scrim

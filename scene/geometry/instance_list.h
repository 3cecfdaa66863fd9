#pragma once

#include <span>

#include "core/math/motion.h"

namespace scrim {

/// Where the copies of groups stand. There may be millions, so one that is still takes 56 bytes.
struct InstanceList {
    std::vector<int32_t> groups;
    std::vector<Transform> to_world;      // Halfway through the shutter.
    std::vector<int32_t> motion_numbers;  // -1 for one that stands still.
    std::vector<Motion> motions;

    int size() const { return int(groups.size()); }
    bool empty() const { return groups.empty(); }

    void reserve(size_t count) {
        groups.reserve(count);
        to_world.reserve(count);
        motion_numbers.reserve(count);
    }

    void add(int group, const Motion& motion) {
        groups.push_back(group);
        to_world.push_back(motion.middle());
        motion_numbers.push_back(motion.moves() ? int(motions.size()) : -1);
        if (motion.moves()) motions.push_back(motion);
    }

    /// -1 stands for the world.
    Motion motion_of(int instance) const {
        if (instance < 0) return {};
        return motion_numbers[instance] < 0 ? Motion(to_world[instance])
                                            : motions[motion_numbers[instance]];
    }

    /// The instances of each group. The first group is the world, and gets -1.
    std::vector<std::vector<int>> by_group(size_t group_count) const {
        std::vector<std::vector<int>> lists(group_count);
        lists[0] = {-1};
        for (int index = 0; const int group : groups) lists[group].push_back(index++);
        return lists;
    }

    /// Bit for bit.
    bool operator==(const InstanceList& other) const {
        return groups == other.groups && motion_numbers == other.motion_numbers &&
               motions == other.motions && are_identical(to_world, other.to_world);
    }
};

}  // namespace scrim

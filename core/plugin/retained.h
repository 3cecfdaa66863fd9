#pragma once

#include <algorithm>
#include <map>
#include <typeindex>

#include "core/io/file.h"
#include "core/plugin/timing.h"
#include "scrim/value.h"

namespace scrim {

/// What a result was made from, beside the values and objects that a node holds.
struct OutsideInputs {
    std::vector<FileStamp> files, misses;  // As in FileFinder.
    std::optional<Timing> timing;          // Empty if it was never asked for.

    bool are_current(const Timing& now) const {
        return timing.value_or(now) == now && std::ranges::all_of(files, &FileStamp::is_current) &&
               std::ranges::all_of(misses, &FileStamp::is_current);
    }
};

/// Something slow to make, such as a mesh, that can outlive an edit of its node.
struct Retained {
    std::shared_ptr<const void> result;
    std::vector<std::pair<std::string, Value>> values;
    OutsideInputs inputs;
    Diagnostics diagnostics;
};

/// A node has one of each type.
using RetainedResults = std::map<std::type_index, Retained>;

}  // namespace scrim

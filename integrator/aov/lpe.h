#pragma once

#include "integrator/aov/path_events.h"
#include "scene/settings/aov_request.h"

namespace scrim {

/// Light path expressions as a graph that a path can take several ways through (Thompson 1968).
struct ExpressionGraph {
    struct Node {
        std::vector<int> skips;    // Nodes that are reached without an event.
        std::vector<bool> events;  // Those that lead to `next`. Empty if there is no such edge.
        int next = 0;
    };

    /// Node 0 starts every expression.
    std::vector<Node> nodes{1};
    std::vector<int> last_nodes;  // By expression.

    /// Reads OSL's syntax. Throws an InputError that points at the error.
    void add(const Lpe& expression, const PathEvents& events);
};

}  // namespace scrim

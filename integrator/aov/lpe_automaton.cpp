#include "integrator/aov/lpe_automaton.h"

#include <map>
#include <set>
#include <span>

namespace scrim {
namespace {

constexpr size_t most_states = 4096;

using NodeSet = std::set<int>;

void add_reachable(const ExpressionGraph& graph, int first, NodeSet& nodes) {
    std::vector<int> waiting{first};
    while (!waiting.empty()) {
        const int node = waiting.back();
        waiting.pop_back();
        if (!nodes.insert(node).second) continue;
        waiting.insert(waiting.end(), graph.nodes[node].skips.begin(),
                       graph.nodes[node].skips.end());
    }
}

std::vector<int> steps_for(const ExpressionGraph& graph, const NodeSet& nodes, int event) {
    std::vector<int> steps;
    for (const int index : nodes) {
        const ExpressionGraph::Node& node = graph.nodes[index];
        if (!node.events.empty() && node.events[event]) steps.push_back(node.next);
    }
    return steps;
}

NodeSet after_event(const ExpressionGraph& graph, const NodeSet& nodes, int event) {
    NodeSet reached;
    for (const int step : steps_for(graph, nodes, event)) add_reachable(graph, step, reached);
    return reached;
}

std::span<const int32_t> row_of(const std::vector<int32_t>& table, size_t state, size_t width) {
    return std::span(table).subspan(state * width, width);
}

}  // namespace

// Each state stands for a set of the graph's nodes (Rabin and Scott 1959).
LpeAutomaton::LpeAutomaton(const std::vector<Lpe>& expressions, const PathEvents& events)
    : end_count_(events.size() - PathEvents::first_end) {
    ExpressionGraph graph;
    for (const Lpe& expression : expressions) graph.add(expression, events);

    NodeSet before_camera;
    add_reachable(graph, 0, before_camera);
    std::vector<NodeSet> states{after_event(graph, before_camera, PathEvents::camera)};
    std::map<NodeSet, int> numbers{{states[0], start}};
    for (size_t state = 0; state < states.size(); ++state) {
        if (state == most_states) {
            throw InputError(
                expressions.back().where,
                "the path expressions must remember too much; use fewer counts or dots");
        }
        std::map<std::vector<int>, int> known;  // Most events take the same steps as another.
        for (int event = 0; event < PathEvents::scattering_count; ++event) {
            const auto [target, is_unknown] =
                known.try_emplace(steps_for(graph, states[state], event));
            if (is_unknown) {
                const auto [entry, is_new] =
                    numbers.emplace(after_event(graph, states[state], event), states.size());
                if (is_new) states.push_back(entry->first);
                target->second = entry->second;
            }
            next_.push_back(target->second);
        }
        for (int event = PathEvents::first_end; event < events.size(); ++event) {
            const NodeSet reached = after_event(graph, states[state], event);
            const auto matched = std::ranges::find_if(
                graph.last_nodes, [&](int node) { return reached.contains(node); });
            outcomes_.push_back(int(matched - graph.last_nodes.begin()));
        }
    }

    merge_equal_states();
    for (size_t state = 0; state < next_.size() / PathEvents::scattering_count; ++state) {
        const auto by_surface =
            row_of(next_, state, PathEvents::scattering_count).first(2 * int(LobeLabel::volume));
        is_choosy_.push_back(int(std::ranges::min(by_surface) != std::ranges::max(by_surface)));
    }
}

// Moore 1956: start from the states' outcomes, and split classes until none needs it.
void LpeAutomaton::merge_equal_states() {
    const size_t count = outcomes_.size() / end_count_;
    std::vector<int32_t> classes(count);
    std::vector<size_t> examples;
    for (size_t known = count + 1; known != examples.size();) {
        known = examples.size();
        examples.clear();
        std::map<std::vector<int32_t>, int> numbers;
        std::vector<int32_t> refined;
        for (size_t state = 0; state < count; ++state) {
            const auto outcomes = row_of(outcomes_, state, end_count_);
            std::vector<int32_t> behaviour(outcomes.begin(), outcomes.end());
            for (const int next : row_of(next_, state, PathEvents::scattering_count))
                behaviour.push_back(classes[next]);
            const auto [entry, is_new] = numbers.emplace(std::move(behaviour), examples.size());
            if (is_new) examples.push_back(state);
            refined.push_back(entry->second);
        }
        classes = std::move(refined);
    }

    std::vector<int32_t> next;
    std::vector<int32_t> outcomes;
    for (const size_t state : examples) {
        for (const int target : row_of(next_, state, PathEvents::scattering_count))
            next.push_back(classes[target]);
        std::ranges::copy(row_of(outcomes_, state, end_count_), std::back_inserter(outcomes));
    }
    next_ = std::move(next);
    outcomes_ = std::move(outcomes);
}

}  // namespace scrim

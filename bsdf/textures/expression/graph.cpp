#include "bsdf/textures/expression/graph.h"

#include <deque>
#include <span>
#include <utility>

#include "bsdf/textures/node.h"

namespace scrim::expression {
namespace {

/// Runs the steps that one value needs, in order. Slots are numbered without gaps.
class Program final : public TextureNode {
public:
    /// Returns its first slot.
    int append(Step step) {
        if (step.source != nullptr) step.source = &sources_.emplace_back(*step.source);
        steps_.push_back(step);
        return std::exchange(slot_count_, slot_count_ + (step.source != nullptr ? 3 : 1));
    }

    Rgb color(const Surface& at) const override {
        std::array<Float, 256> on_stack;
        std::vector<Float> on_heap(slot_count_ > std::ssize(on_stack) ? slot_count_ : 0);
        Float* const slots = on_heap.empty() ? on_stack.data() : on_heap.data();
        Float* next = slots;
        for (const auto& [constant, function, source, from] : steps_) {
            if (function != nullptr) {
                *next++ = function(slots[from[0]], slots[from[1]], slots[from[2]], slots[from[3]]);
            } else if (source != nullptr) {
                const auto [x, y, z] =
                    (*source)(at, {slots[from[0]], slots[from[1]], slots[from[2]], slots[from[3]]});
                for (const Float result : {x, y, z}) *next++ = result;
            } else {
                *next++ = constant;
            }
        }
        const auto finite = [&](int slot) { return where(is_finite(slots[slot]), slots[slot]); };
        return {finite(results[0]), finite(results[1]), finite(results[2])};
    }

    Float scalar(const Surface& at) const override {
        const bool is_grey = results[0] == results[1] && results[1] == results[2];
        return is_grey ? color(at).r : luminance(color(at));
    }

    std::array<int, 3> results{};

private:
    std::vector<Step> steps_;
    std::deque<Source> sources_;
    int slot_count_ = 0;
};

}  // namespace

/// Slot 0 holds 0, for the operands that a step does not use.
Graph::Graph() { insert({}); }

Expression Graph::add(Function function, const Expression& operands) {
    return expression_at(insert({{.function = function, .operands = slots_of(operands)}, 4}));
}

/// Its operands are how far from the hit it is read, in scene units along u and along v.
Expression Graph::read(const std::string& name, std::function<Vec3(const Surface&)> reader) {
    const auto source = [reader = std::move(reader)](const Surface& at, const Operands& away) {
        if (all((away[0] == 0) & (away[1] == 0))) return reader(at);
        const Float du = away[0] / length(at.dp_du), dv = away[1] / length(at.dp_dv);
        return reader(stepped(at, {where(is_finite(du), du), where(is_finite(dv), dv)}));
    };
    return add_source(name, source, 0, {.reads_surface = true});
}

Expression Graph::compute(const std::string& name, std::function<Vec3(const Operands&)> function,
                          const Expression& operands) {
    if (operands.graph() == nullptr) {
        Operands constants{};
        for (int index = 0; index < operands.size(); ++index)
            constants.at(index) = operands.term(index).constant;
        const Vec3f result = lane_of(function(constants), 0);
        return {result.x, result.y, result.z};
    }
    const auto source = [function = std::move(function)](const Surface&, const Operands& given) {
        return function(given);
    };
    return add_source(name, source, operands, {.moving = 4});
}

/// The filter's width does not follow a step, so that a chain of look-ups grows only linearly.
Expression Graph::look_up(const std::string& name, const std::function<TexturePtr()>& open,
                          const Expression& uv) {
    const Expression by_u = change_along(0, uv), by_v = change_along(1, uv);
    const Expression side = step_length() / sqrt(abs(by_u[0] * by_v[1] - by_u[1] * by_v[0]));
    const TexturePtr texture = sources_.contains(name) ? nullptr : open();
    const auto source = [texture](Surface at, const Operands& given) {
        const Float size = where(is_finite(given[2]), given[2]);
        at.uv = {given[0], given[1]};
        at.dp_du = {size, 0, 0};
        at.dp_dv = {0, size, 0};
        return as_vector(texture->color(at));
    };
    return add_source(name, source, {uv, side}, {.moving = 2});
}

Expression Graph::change_along(int axis, const Expression& value) {
    std::vector<Term> moved(value.size());
    for (int channel = 0; channel < value.size(); ++channel) {
        moved[channel] = value.term(channel);
        if (moved[channel].graph != nullptr)
            moved[channel].slot = stepped_slot(axis, moved[channel].slot);
    }
    return Expression(std::move(moved)) - value;
}

TexturePtr Graph::texture_of(const Expression& value) {
    const std::array<int, 4> results = slots_of(value.first(3));
    std::vector<bool> is_needed(entries_.size());
    for (const int slot : results) is_needed[slot / slots_per_step] = true;
    for (size_t index = entries_.size(); index-- > 0;) {
        if (!is_needed[index]) continue;
        for (const int slot : entries_[index].operands) is_needed[slot / slots_per_step] = true;
    }

    const auto program = std::make_shared<Program>();
    std::vector<int> starts(entries_.size());
    const auto renumbered = [&](int slot) {
        return starts[slot / slots_per_step] + slot % slots_per_step;
    };
    for (size_t index = 0; index < entries_.size(); ++index) {
        if (!is_needed[index]) continue;
        Step step = entries_[index];
        std::ranges::transform(step.operands, step.operands.begin(), renumbered);
        starts[index] = program->append(step);
    }
    std::ranges::transform(std::span(results).first(3), program->results.begin(), renumbered);
    return program;
}

Expression Graph::add_source(const std::string& name, const Source& source,
                             const Expression& operands, Entry entry) {
    entry.source = &sources_.try_emplace(name, source).first->second;
    entry.operands = slots_of(operands);
    const int slot = insert(entry);
    return {expression_at(slot), expression_at(slot + 1), expression_at(slot + 2)};
}

Expression Graph::expression_at(int slot) { return Expression(std::vector{Term{this, slot}}); }

std::array<int, 4> Graph::slots_of(const Expression& operands) {
    std::array<int, 4> slots{};
    for (int index = 0; index < operands.size(); ++index) {
        const Term& term = operands.term(index);
        slots.at(index) = term.graph != nullptr ? term.slot : insert({{term.constant}});
    }
    return slots;
}

/// Returns its first slot.
int Graph::insert(const Entry& entry) {
    const Key key{std::bit_cast<uint32_t>(entry.constant), std::bit_cast<uintptr_t>(entry.function),
                  std::bit_cast<uintptr_t>(entry.source), entry.operands};
    const auto [place, is_new] = known_.try_emplace(key, int(entries_.size()));
    if (is_new) entries_.push_back(entry);
    if (entries_.size() > max_steps) throw TooLarge();
    return place->second * slots_per_step;
}

Expression Graph::step_length() {
    const auto source = [](const Surface& at, const Operands&) {
        return Vec3(slope_step(at), 0, 0);
    };
    return add_source("step length", source, 0, {})[0];
}

/// Copies all that leads to the slot, with the surface read a step further on.
int Graph::stepped_slot(int axis, int slot) {
    std::map<int, int>& twins = stepped_[axis];
    const auto has_twin = [&](int of) { return twins.contains(of / slots_per_step); };
    const auto twin_of = [&](int of) {
        return twins.at(of / slots_per_step) + of % slots_per_step;
    };
    // A graph may be too deep to recurse through.
    for (std::vector<int> pending{slot}; !has_twin(slot);) {
        const int index = pending.back() / slots_per_step;
        Entry entry = entries_[index];
        const std::span<int> moving = std::span(entry.operands).first(entry.moving);
        if (const auto late = std::ranges::find_if_not(moving, has_twin); late != moving.end()) {
            pending.push_back(*late);
            continue;
        }
        std::ranges::transform(moving, moving.begin(), twin_of);
        if (int& away = entry.operands[axis]; entry.reads_surface)
            away = slots_of(expression_at(away) + step_length())[0];
        twins[index] = insert(entry);
        pending.pop_back();
    }
    return twin_of(slot);
}

}  // namespace scrim::expression

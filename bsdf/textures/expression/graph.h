#pragma once

#include <functional>
#include <map>
#include <string>

#include "bsdf/textures/expression/expression.h"
#include "bsdf/textures/texture.h"

namespace scrim::expression {

using Operands = std::array<Float, 4>;

/// Gives three numbers.
using Source = std::function<Vec3(const Surface&, const Operands&)>;

/// A constant, a function or a source. Its results are in consecutive slots.
struct Step {
    float constant = 0;
    Function function = nullptr;
    const Source* source = nullptr;
    std::array<int, 4> operands{};  // Slots.
};

/// The steps that expressions are made of, each after its operands. A step that is asked for twice
/// is there once. It must outlive its expressions, but not the textures that are made of them.
/// Whatever makes it too large throws `TooLarge`.
class Graph {
public:
    static constexpr int max_steps = 20'000;
    struct TooLarge : std::exception {};

    Graph();
    Graph(const Graph&) = delete;
    Graph& operator=(const Graph&) = delete;

    Expression add(Function function, const Expression& operands);

    // These give three channels. Calls with the same name must mean the same thing.

    Expression read(const std::string& name, std::function<Vec3(const Surface&)> reader);
    Expression compute(const std::string& name, std::function<Vec3(const Operands&)> function,
                       const Expression& operands);

    /// A texture at other uvs than the surface's own, and filtered to suit them. It is opened
    /// once.
    Expression look_up(const std::string& name, const std::function<TexturePtr()>& open,
                       const Expression& uv);

    /// How much it changes over a very short step along u (0) or v (1). The steps are equally long.
    Expression change_along(int axis, const Expression& value);

    /// Of one channel or three. What is not finite becomes 0.
    TexturePtr texture_of(const Expression& value);

private:
    struct Entry : Step {
        int moving = 0;  // How many of its operands follow a step along the surface.
        bool reads_surface = false;
    };
    using Key = std::tuple<uint32_t, uintptr_t, uintptr_t, std::array<int, 4>>;

    static constexpr int slots_per_step = 3;

    Expression add_source(const std::string& name, const Source& source, const Expression& operands,
                          Entry entry);
    Expression expression_at(int slot);
    std::array<int, 4> slots_of(const Expression& operands);
    int insert(const Entry& entry);
    Expression step_length();
    int stepped_slot(int axis, int slot);

    std::vector<Entry> entries_;
    std::map<Key, int> known_;
    std::map<std::string, Source> sources_;
    std::array<std::map<int, int>, 2> stepped_;  // For each axis, from an entry to its twin.
};

}  // namespace scrim::expression

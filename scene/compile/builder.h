#pragma once

#include <span>
#include <unordered_map>

#include "core/plugin/primvar_requests.h"
#include "core/plugin/timing.h"
#include "scene/formats/mitsuba/document.h"

namespace scrim {

/// Builds a document's elements into objects: each once, after all that it holds, and many at a
/// time.
class Builder {
public:
    /// `integrator`, unless it is empty, replaces the type that the file gives.
    /// `sensor` counts to the one that renders.
    Builder(const Document& document, std::string integrator, int sensor, std::optional<int> frame,
            Diagnostics& diagnostics);

    /// An object is null if there is a fault in it, which has then been reported.
    std::vector<ObjectPtr> build(std::span<const Nested> wanted);

    /// Whether another object holds this one.
    bool is_held(const Element& element) const { return jobs_.at(&element).uses > 1; }

    const PrimvarRequests& needs_of(const Element& element) const {
        return jobs_.at(&element).needs;
    }

    /// Each object's id, or its type and a count if it has none.
    const std::unordered_map<const Object*, std::string>& names() const { return names_; }

private:
    struct Job {
        const Element* element = nullptr;
        const Plugin* plugin = nullptr;  // Null if it cannot be built.
        std::vector<std::pair<Nested, const Job*>> held;
        int height = -1;  // Above all that it holds; -1 until those are enlisted.
        int uses = 0;
        int nodes = 1;  // Itself and all that it holds, as a tree.
        ObjectPtr object;
        PrimvarRequests needs;
        Diagnostics diagnostics;
    };

    const Job* enlist(const Nested& nested, int depth, Diagnostics& holders);
    void plan(Job& job, int depth);
    void run(Job& job) const;
    const Element* find(const Nested& nested, Diagnostics& diagnostics) const;
    std::vector<Nested> held_by(const Element& element);
    const Nested* rendering_sensor() const;
    std::string name_of(const Job& job);
    const Plugin& plugin_for(const Element& element, Diagnostics& diagnostics) const;

    const Document& document_;
    std::string integrator_;
    Element implied_integrator_{.tag = "integrator", .type = "path"};  // In an empty `aov`.
    int sensor_;
    Timing timing_;
    Diagnostics& diagnostics_;
    std::unordered_map<const Element*, Job> jobs_;
    std::vector<Job*> waiting_;  // Each stands after those that it holds.
    std::unordered_map<const Object*, std::string> names_;
    std::unordered_map<std::string, int> unnamed_;
};

}  // namespace scrim

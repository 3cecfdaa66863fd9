#pragma once

#include <unordered_map>

#include "scene/xml/document.h"

namespace scrim {

/// Builds a document's elements into objects: each once, and after all that it holds.
class Builder {
public:
    /// `integrator`, unless it is empty, replaces the type that the file gives.
    /// `sensor` counts to the one that renders.
    Builder(const Document& document, std::string integrator, int sensor, Diagnostics& diagnostics)
        : document_(document),
          integrator_(std::move(integrator)),
          sensor_(sensor),
          diagnostics_(diagnostics) {}

    /// Null if there is a fault in it, which has then been reported.
    ObjectPtr build(const Nested& nested);

    /// Whether another object holds this one.
    bool is_held(const Element& element) const { return entries_.at(&element).uses > 1; }

    /// Each object's id, or its type and a count if it has none.
    const std::unordered_map<const Object*, std::string>& names() const { return names_; }

private:
    struct Entry {
        ObjectPtr object;
        bool is_finished = false;
        int uses = 0;
    };

    const Element* find(const Nested& nested) const;
    ObjectPtr build_element(const Element& element);
    std::vector<Nested> held_by(const Element& element) const;
    std::string name_of(const Element& element);
    const Plugin& plugin_for(const Element& element) const;

    const Document& document_;
    std::string integrator_;
    int sensor_;
    Diagnostics& diagnostics_;
    std::unordered_map<const Element*, Entry> entries_;
    std::unordered_map<const Object*, std::string> names_;
    std::unordered_map<std::string, int> unnamed_;
    int depth_ = 0;
};

}  // namespace scrim

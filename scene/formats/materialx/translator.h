// From the nodes of a network to expressions.
#pragma once

#include "bsdf/textures/expression/graph.h"
#include "core/plugin/parameters.h"
#include "scene/formats/materialx/color_space.h"
#include "scene/formats/materialx/network.h"

namespace scrim::materialx {

using expression::Graph;

/// Translates each output of a node once, when it is first needed. Members throw InputError.
class Translator {
public:
    /// `in` is of the plug-in that holds the network, and gets its warnings, files and attributes.
    Translator(Parameters& in, const Network& network) : in_(in), network_(network) {}

    /// For an input that holds numbers or a link. Nothing if that leads to an unknown node.
    std::optional<Expression> value_of(const Input& origin);

    /// Nothing if there is no name, and with a warning if it is unknown.
    std::optional<ColorSpace> color_space_of(const Input& input);

    /// Each is given once.
    void warn(const Location& where, const std::string& text, Code code);

    Parameters& parameters() const { return in_; }
    const Network& network() const { return network_; }
    Graph& graph() { return graph_; }

private:
    std::optional<Expression> output_of(const Link& link);
    std::optional<Expression> translate(const ShaderNode& node, const std::string& output);

    Parameters& in_;
    const Network& network_;
    Graph graph_;
    std::map<std::pair<int, std::string>, std::optional<Expression>> outputs_;
    std::set<int> unfinished_;
    std::set<std::string> warnings_;
};

/// What one node is made from. As with `Parameters`, each call states an input's name and default,
/// and an input that no call asks for gets a warning.
class NodeInputs {
public:
    using Name = std::string_view;

    NodeInputs(Translator& translator, const ShaderNode& node, std::string output = "")
        : translator_(translator), node_(node), output_(std::move(output)) {}

    /// With as many channels as `fallback`, or as the node if that has only one.
    Expression operator()(Name name, const Expression& fallback);
    Expression number(Name name, float fallback) { return find(name, 1).value_or(fallback); }

    /// One number may stand for `width` of them. A width of 0 takes any.
    std::optional<Expression> find(Name name, int width);

    /// These cannot vary over the surface.
    int integer(Name name, int fallback);
    std::string text(Name name, Name fallback = "");

    /// The position in `options` of the one that is named. The first is the default.
    int choice(Name name, const std::vector<std::string>& options);

    /// The same for the output that is wanted.
    int output(const std::vector<std::string>& options) const;

    /// Accepts an input that cannot change our picture.
    void ignore(Name name) { take(name, 0); }

    /// Accepts one that would, and warns unless it is `neutral`.
    void ignore_unless(Name name, float neutral);

    void warn_about_unread() const;

    /// Messages begin with the input's name and the node's, so these read on from there.
    [[noreturn]] void fail(Name name, const std::string& problem) const;
    void warn(Name name, const std::string& problem, Code code = Code::no_effect) const;

    /// With the width that each was asked for, or 0.
    const std::map<std::string, int>& asked() const { return asked_; }

    const ShaderNode& node() const { return node_; }
    int width() const { return std::max(width_of(node_.type), 1); }
    Translator& translator() const { return translator_; }
    Graph& graph() const { return translator_.graph(); }

private:
    const Input* take(Name name, int width);
    const Location& location_of(Name name) const;

    Translator& translator_;
    const ShaderNode& node_;
    std::string output_;
    std::map<std::string, int> asked_;
};

/// For a `Graph::TooLarge`.
InputError too_large(const ShaderNode& node);

}  // namespace scrim::materialx

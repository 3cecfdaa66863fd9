#include "scene/compile/left_out.h"

#include "bsdf/material.h"
#include "core/io/text.h"

namespace scrim {
namespace {

struct LeftOut final : Object {};

}  // namespace

std::optional<Diagnostic> excuse_for(const Node& node, const InputError& error) {
    Diagnostic fault = error.diagnostics().front();
    if (!node.is_dispensable || fault.where != node.where) return std::nullopt;
    fault.severity = Severity::warning;
    fault.text = (node.kind == "bsdf" ? "it is grey: " : "it is left out: ") + fault.text;
    return fault;
}

ObjectPtr stand_in_for(const Node& node) {
    return node.kind == "bsdf" ? ObjectPtr(make_diffuse(0.5F)) : std::make_shared<LeftOut>();
}

bool is_left_out(const ObjectPtr& object) {
    return dynamic_cast<const LeftOut*>(object.get()) != nullptr;
}

bool is_collection(const Node& node) {
    return same_name(node.type, "merge") || same_name(node.type, "shapegroup");
}

}  // namespace scrim

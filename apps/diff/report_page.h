#pragma once

#include <nlohmann/json.hpp>

#include "apps/diff/comparison.h"
#include "apps/pages/page.h"
#include "core/image/display.h"

namespace scrim {

/// The page that shows any number of comparisons.
class ReportPage {
public:
    void add(const std::string& name, const Picture& reference, const Picture& test,
             const Comparison& comparison);

    /// For a case with nothing to compare. `test` may be null.
    void add(const std::string& name, const std::string& status, const std::string& message,
             const Picture* test);

    void write(const std::string& path, const std::string& title, const ColorConfig& config);

private:
    nlohmann::json add_layer(const Picture& picture, const std::string& layer);

    Page page_;
    nlohmann::json cases_ = nlohmann::json::array();
    Image shown_;  // Has the primaries of the pictures.
};

}  // namespace scrim

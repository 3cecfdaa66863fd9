#pragma once

#include "apps/cli/flags.h"
#include "apps/diff/change.h"
#include "apps/diff/picture.h"

namespace scrim {

struct ComparisonOptions {
    bool is_exact = false;
    std::optional<float> threshold;
    std::string layers;  // A list; empty for all.
};

void add_comparison_flags(Flags& flags, ComparisonOptions& options);

/// Throws InputError.
void check_comparison_options(const ComparisonOptions& options);

struct Measures {
    double rmse = 0, relative_mse = 0, psnr = 0;
};

struct LayerComparison {
    std::string name;
    Measures measures;
    std::vector<Change> changes;
};

struct Comparison {
    enum class Method { statistical, thresholds, exact };

    Method method = Method::exact;
    std::string method_note;
    bool has_few_samples = false;  // Too few for the statistical method to find much.

    /// What rules out sameness, whatever the pixels are.
    std::vector<std::string> faults;

    /// Those that could be compared. The beauty comes first.
    std::vector<LayerComparison> layers;

    // For the beauty. The first is the HDR form, unless the pictures are for a screen.
    double flip = 0, flip_ldr = 0;
    std::vector<float> flip_map;

    bool is_same() const;
    const LayerComparison* beauty() const;
};

/// Throws InputError.
Comparison compare(const Picture& reference, const Picture& test, const ComparisonOptions& options);

}  // namespace scrim

// Telling noise from change.
#pragma once

#include "scrim/context.h"
#include "scrim/image.h"

namespace scrim {

struct ComparisonOptions {
    bool is_exact = false;  // Compare bits.
    std::optional<float>
        threshold;       // Allow each pixel this relative difference, and use no variance.
    std::string layers;  // Split by commas; empty for all.
};

/// A place where a layer differs.
struct Change {
    Window region;  // In the frame.
    std::string channel;
    double reference = 0, test = 0;  // The channel's means there.
    std::string evidence;
};

struct Measures {
    double rmse = 0, relative_mse = 0, psnr = 0;
};

struct LayerComparison {
    std::string name;
    Measures measures;
    std::vector<Change> changes;
};

struct SCRIM_API Comparison {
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
    const LayerComparison* beauty() const;  // Null if it could not be compared.

    /// A line for each fault and change.
    std::vector<std::string> findings() const;
};

/// Statistical if both have the layer `variance`. Throws InputError.
SCRIM_API Comparison compare(const Context& context, const Image& reference, const Image& test,
                             const ComparisonOptions& options = {});

/// The same, for files in any format that Scrim reads.
SCRIM_API Comparison compare_files(const Context& context, const std::string& reference,
                                   const std::string& test, const ComparisonOptions& options = {});

}  // namespace scrim

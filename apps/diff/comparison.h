#pragma once

#include "apps/diff/change.h"
#include "apps/diff/picture.h"

namespace scrim {

/// Throws InputError.
void check_comparison_options(const ComparisonOptions& options);

/// Throws InputError.
Comparison compare(const Picture& reference, const Picture& test, const ComparisonOptions& options);

}  // namespace scrim

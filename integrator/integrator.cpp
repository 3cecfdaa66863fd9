#include "integrator/integrator.h"

#include "integrator/guiding/guided_integrator.h"
#include "integrator/path/path_integrator.h"
#include "integrator/prelit/prelit_integrator.h"
#include "integrator/realtime/split_sum_integrator.h"

namespace scrim {

std::unique_ptr<Integrator> make_integrator(const Shot& shot) {
    if (shot.settings.split_sum) return make_split_sum_integrator(shot);
    // Guiding is not for prelit renders, whose two worlds must take the same rays.
    if (shot.scene.is_prelit()) return make_prelit_integrator(shot);
    if (is_worth_guiding(shot)) return make_guided_integrator(shot);
    return make_path_integrator(shot);
}

}  // namespace scrim

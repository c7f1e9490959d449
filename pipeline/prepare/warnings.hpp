// What the stages tell a user whose job is sound, but will not give what was hoped for.
#pragma once

#include <string>

#include "pipeline/aggregate/validator.hpp"
#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

/// Of a payoff scale that is not the range, or that hides differences.
void warn_about_scale(const Context& context, const PreparedJob& prepared);
/// Of that, and of a cut that leaves no subgames.
void warn_about_job(const Context& context, const PreparedJob& prepared);

/// Warns if a plan is called an equilibrium although disobeying gains much where play seldom comes.
void warn_about_rare_advice(const Context& context, const Summary& summary,
                            const ConditionalRegret& worst);

/// What to add to the verdict on an unsafe plan, if its cause is known: tables from looser
/// tolerances, of which `unconverged` may be one, or an excess that is lost in rounding.
std::string explain_excess(const PreparedJob& prepared, const Summary::Safety& safety,
                           const SubgameRecord* unconverged);

/// Why a subgame did not converge, and what would help. It is a sentence without its full stop.
std::string explain_shortfall(const PreparedJob& prepared, const SubgameRecord& record);

}  // namespace efce

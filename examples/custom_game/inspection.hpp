// Inspection, a game between a worker (player 1) and a manager (player 2).
//
// Each day the worker works or shirks, and the manager, who has not seen which, trusts or inspects.
// Then both learn what happened. The manager pays a wage, unless an inspection catches the worker
// shirking. Work costs the worker effort and earns the manager a product.
#pragma once

#include <efce/game.hpp>

efce::GameType inspection_type();

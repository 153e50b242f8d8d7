// Everything but the Boost.Graph adapter and the convex solver's own interface.
#pragma once

#include "dsfm/certificate.hpp"
#include "dsfm/check.hpp"
#include "dsfm/cuts.hpp"
#include "dsfm/executor.hpp"
#include "dsfm/flows.hpp"
#include "dsfm/grid.hpp"
#include "dsfm/hypergraph.hpp"
#include "dsfm/inspect.hpp"
#include "dsfm/labels.hpp"
#include "dsfm/lovasz.hpp"
#include "dsfm/minimize.hpp"
#include "dsfm/path.hpp"
#include "dsfm/problem.hpp"
#include "dsfm/ratios.hpp"
#include "dsfm/solver.hpp"

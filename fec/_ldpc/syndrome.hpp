// The stop rule that wants every row satisfied.
#pragma once
#include "fec/_ldpc/graph.hpp"

inline kk::Frames rejected(const kk::Team& team, State& state, kk::Frames running) {
  return unsatisfied(team, Columns{state.app}, running);
}

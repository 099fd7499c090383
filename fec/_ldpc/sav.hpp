// The stop rule that wants the sum of all layers satisfied. Blocks that cancel in it are left out.
#pragma once
#include "fec/_ldpc/graph.hpp"

inline kk::Frames rejected(const kk::Team& team, State& state, kk::Frames running) {
  const Columns app{state.app};
  return running & app.any_negative(team, [&](int item) {
    Lane signs{};
    for (int term = 0; term < kSavTerms; ++term) {
      signs = kk::sign_product(signs, app.get(kSavColumn[term], kSavShift[term], item));
    }
    return signs;
  });
}

// Tells the link which frames were accepted by a stop rule that can be deceived.
#pragma once
#include "kernelkit/base.hpp"

template <bool Enabled, class Arguments>
inline void report_accepted(const kk::Team& team, const Arguments& args, kk::Frames stopped, kk::Frames failing) {
  if constexpr (Enabled) {
    if (!args.accepted) return;
    team.mark(stopped & ~failing, args.accepted, 1);
    team.mark(stopped & failing, args.accepted, 0);
  }
}

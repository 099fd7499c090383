// The flooding schedule: every row reads the posteriors of the last iteration.
#pragma once
#include "fec/_ldpc/graph.hpp"

struct Schedule {
  Schedule(const kk::Team& team, State& state) {
    clear_messages(team, state);
    team.each(kColumns * Columns::kItems, [&](int i) { state.total[i] = state.channel[i] = state.app[i]; });
  }

  kk::Frames iterate(const kk::Team& team, State& state, Probe& probe, kk::Frames) {
    const Columns app{state.app}, total{state.total};
    const auto each_item = [&](auto band, int item) {
      Lane q[decltype(band)::kRoom], r[decltype(band)::kRoom];
      read(band, app, state, probe, item, q);
      check_rule(band.degree, q, r);
      band.each_edge([&](int j, auto edge) {
        put_rows(band, edge, total, item, edge.get(total, item, true) + r[j]);
        keep(band, edge, state, probe, item, r[j]);
      });
    };
    each_band(team, each_item, [](int) {});
    team.each(kColumns * Columns::kItems, [&](int i) {
      state.app[i] = Arithmetic::saturate(state.total[i]);
      state.total[i] = state.channel[i];
    });
    probe_columns(team, probe, kPosteriorSignal, app);
    return ~kk::Frames{};
  }

  void finish(const kk::Team&, State&, const Args&) {}
};

// Message stopping: a posterior beyond kThreshold is sent once more, and is then frozen.
#pragma once
#include "fec/_ldpc/update.hpp"

struct Update : PlainUpdate {
  kk::Watch<Lane> running{};

  Update(const kk::Team& team, State& state) : PlainUpdate(team, state) {
    team.each(kColumns * Columns::kItems, [&](int i) {
      state.frozen[i] = Lane{};
      counter(state, i) = 0;
    });
  }

  void count(kk::Frames frames) { running.choose(frames); }

  template <class Band> Lane sent(const Band& band, Edge edge, State& state, int item, Lane updated) {
    const Columns app{state.app}, frozen{state.frozen};  // negative where the bit is frozen
    const Lane flag = edge.get(frozen, item, true);
    const Lane value = kk::where_negative(flag, edge.get(app, item, true), updated);
    put_rows(band, edge, frozen, item, kk::splat<Lane>(kThreshold) - kk::abs(value));
    const u64 live = band.rows.lanes & ~u64(kk::negative_lanes(flag));
    counter(state, edge.column * Columns::kItems + item) += u32(running.count(live));
    return value;
  }

  void finish(const kk::Team& team, State& state, const Args& args) {
    if (!args.messages_sent) return;
    team.each(kColumns, [&](int column) {
      u64 total = 0;
      for (int item = 0; item < Columns::kItems; ++item) total += counter(state, column * Columns::kItems + item);
      kk::add_count(args.messages_sent[0] + column, total);
    });
  }

 private:
  static u32& counter(State& state, int i) { return reinterpret_cast<u32&>(state.counters[i]); }
};

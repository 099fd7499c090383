// The vertical schedule: column by column, each bit asks its rows anew and answers them at once.
// A visit is one edge of a band. The columns of one stage share no layer.
#pragma once
#include "fec/_ldpc/tabled.hpp"

struct Schedule {
  using Messages = kk::Rings<Lane, kZ, kBlocks>;

  Schedule(const kk::Team& team, State& state) {
    const Columns app{state.app};
    clear_messages(team, state);
    team.each(kColumns * Columns::kItems, [&](int i) { state.channel[i] = state.app[i]; });
    Columns::each_of(team, kBlocks, [&](int block, auto&& items) {
      const Edge edge(block);
      items([&](int item) { q_at(state, edge, item) = Arithmetic::difference(edge.get(app, item), Lane{}); });
    });
  }

  kk::Frames iterate(const kk::Team& team, State& state, Probe& probe, kk::Frames) {
    KK_NO_UNROLL
    for (int stage = 0; stage < kStages; ++stage) {
      ask_rows(team, state, probe, stage);
      sum_columns(team, state, stage);
      answer_rows(team, state, probe, stage);
    }
    probe_columns(team, probe, kPosteriorSignal, Columns{state.app});
    return ~kk::Frames{};
  }

  void finish(const kk::Team&, State&, const Args&) {}

 private:
  static Lane& q_at(State& state, Edge edge, int item) { return state.q[edge.block * Columns::kItems + item]; }

  // One phase that calls body(band, the visit's place in the band, item).
  template <class Body> static void each_visit(const kk::Team& team, int stage, Body&& body) {
    const int first = kFirstVisit[stage];
    Columns::each_of(team, kFirstVisit[stage + 1] - first, [&](int i, auto&& items) {
      const int place = kVisitPlace[first + i];
      with_band(kVisitBand[first + i], items, [&](auto band, int item) { body(band, place, item); });
    });
  }

  // The visit's own edge goes last, and the compiler drops the work for the other answers.
  static void ask_rows(const kk::Team& team, State& state, Probe& probe, int stage) {
    each_visit(team, stage, [&](auto band, int place, int item) {
      Lane q[decltype(band)::kRoom], r[decltype(band)::kRoom];
      const int last = band.degree - 1;
      each_index(band.degree, [&](int j) { q[j] = q_at(state, band.edge(j == last ? place : j + (j >= place)), item); });
      check_rule(band.degree, q, r);
      keep(band, band.edge(place), state, probe, item, r[last]);
    });
  }

  static void sum_columns(const kk::Team& team, State& state, int stage) {
    const Columns app{state.app}, channel{state.channel};
    const Messages messages{state.messages};
    const int first = kFirstSum[stage];
    Columns::each_of(team, kFirstSum[stage + 1] - first, [&](int i, auto&& items) {
      const int first_term = kFirstTerm[first + i], end_term = kFirstTerm[first + i + 1];
      const int column = kColumn[kTermEdge[first_term]];
      items([&](int item) {
        Lane total = channel.get(column, 0, item);
        KK_NO_UNROLL
        for (int term = first_term; term < end_term; ++term) {
          const Edge edge(kTermEdge[term]);
          total = total + by_bit(messages, edge.block, edge, item);
        }
        app.put(column, 0, item, Arithmetic::saturate(total));
      });
    });
  }

  static void answer_rows(const kk::Team& team, State& state, Probe& probe, int stage) {
    const Columns app{state.app};
    each_visit(team, stage, [&](auto band, int place, int item) {
      const Edge edge = band.edge(place);
      const Lane q = Arithmetic::difference(edge.get(app, item), edge.message(state, item));
      q_at(state, edge, item) = band.rows.pick(q, q_at(state, edge, item));
      probe(kQSignal, edge.block * kZ + item, q, band.rows.lanes);
    });
  }
};

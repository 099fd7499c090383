// The layered schedule's plain update, from which the others depart.
#pragma once
#include "fec/_ldpc/graph.hpp"

struct PlainUpdate {
  PlainUpdate(const kk::Team&, State&) {}

  // Before each iteration, with the frames that run it.
  void count(kk::Frames) {}

  // Whether the edge's posterior waits for `after`.
  template <class Band> bool defers(const Band&, Edge, State&, int, Lane) { return false; }

  // The posterior that takes effect.
  template <class Band> Lane sent(const Band&, Edge, State&, int, Lane updated) { return updated; }

  void after(const kk::Team&, State&, Probe&, int) {}
  void finish(const kk::Team&, State&, const Args&) {}
};

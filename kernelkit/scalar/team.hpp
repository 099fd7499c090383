// The team in standard C++: one frame, whose items are taken in turn.
#pragma once
#include "kernelkit/arrays.hpp"
#include "kernelkit/lanes.hpp"

namespace kk {

struct Team {
  int frames;

  template <class Body> void each(int count, Body&& body) const {
    for (int item = 0; item < count; ++item) body(item);
  }

  template <int Count, class Body> void each(Body&& body) const { each(Count, body); }

  template <class T> void mark(Frames chosen, Rows<T> rows, T value) const {
    if (chosen) rows[0][0] = value;
  }

  template <class Body> Frames any_negative(int count, Body&& body) const {
    Frames seen = 0;
    each(count, [&](int item) { seen |= negative_lanes(body(item)); });
    return seen;
  }

  template <class L, class Read, class Sink>
  void each_position(int count, Read&& read, Sink&& sink) const {
    each(count, [&](int position) { sink(position, L(read(0, position))); });
  }

  template <class T, class Body>
  void write_rows(Frames chosen, Rows<T> rows, int count, Body&& body) const {
    if (chosen) each(count, [&](int position) { rows[0][position] = body(position); });
  }
};

}  // namespace kk

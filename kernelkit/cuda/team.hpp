// The team on a GPU: a block of kWorkers * kSlices threads. A worker takes items, and its
// kSlices neighbouring threads take different frames of the group.
#pragma once
#include "kernelkit/lanes.hpp"

namespace kk {

constexpr int kThreads = kWorkers * kSlices;
constexpr int kThreadFrames = kGroupFrames / kSlices;

inline int worker() { return threadIdx.x / kSlices; }
inline int slice() { return threadIdx.x % kSlices; }

// An array that all items see.
template <class T> struct Shared {
  T* data;

  Shared(char* memory) : data(reinterpret_cast<T*>(memory) + slice()) {}
  T& operator[](int index) const { return data[index * kSlices]; }
};

// An array for each of the Items items.
template <class T, int Items> struct Private {
  Shared<T> all;

  Private(char* memory) : all(memory) {}
  T& operator()(int index, int item) const { return all[index * Items + item]; }
};

// The same where each worker has one item, and every index is a constant.
template <class T, int Count> struct Registers {
  T values[Count];

  T& operator()(int index, int) { return values[index]; }
};

struct Team {
  int frames;  // fewer than kGroupFrames in the last group

  // One phase. No item may read or write what another item of the phase writes.
  template <class Body> void each(int count, Body&& body) const {
    for (int item = worker(); item < count; item += kWorkers) body(item);
    __syncthreads();
  }

  template <int Count, class Body> void each(Body&& body) const {
    if constexpr (Count == kWorkers) {
      body(worker());
      __syncthreads();
    } else {
      each(Count, body);
    }
  }

  // The sum over all lanes of body(item), which are Words.
  template <class Body> u32 sum(int count, Body&& body) const {
    __shared__ u32 total;
    u32 own = 0;
    if (threadIdx.x == 0) total = 0;
    each(count, [&](int item) { own += body(item); });
    if (own) atomicAdd(&total, own);
    __syncthreads();
    own = total;
    __syncthreads();
    return own;
  }

  // rows[frame][0] = value, for the chosen frames.
  template <class T> void mark(Frames chosen, Rows<T> rows, T value) const {
    if (worker() == 0) each_own(chosen, [&](int frame, int) { rows[frame][0] = value; });
  }

  // The frames in which body(item) is negative for some item.
  template <class Body> Frames any_negative(int count, Body&& body) const {
    u32 own = 0;
    for (int item = worker(); item < count; item += kWorkers) own |= negative_lanes(body(item));
    return unite(Frames(own) << slice() * kThreadFrames);
  }

  // One phase that calls sink(position, L) for each position under `count`, where
  // read(frame, position) gives one frame's value.
  template <class L, class Read, class Sink>
  void each_position(int count, Read&& read, Sink&& sink) const {
    each(count, [&](int position) {
      sink(position, assemble(L{}, [&](int lane) {
             const int frame = slice() * kThreadFrames + lane;
             return read(frame < frames ? frame : 0, position);
           }));
    });
  }

  // One phase that sets rows[frame][position] from body(position), for the chosen frames.
  template <class T, class Body>
  void write_rows(Frames chosen, Rows<T> rows, int count, Body&& body) const {
    KK_NO_UNROLL
    for (int position = worker(); position < count; position += kWorkers) {
      const auto values = body(position);
      each_own(chosen, [&](int frame, int lane) { rows[frame][position] = lane_of(values, lane); });
    }
    __syncthreads();
  }

  // Calls body(frame, lane) for the chosen frames that this thread holds.
  template <class Body> static void each_own(Frames chosen, Body&& body) {
    unrolled<kThreadFrames>([&](auto lane) {
      const int frame = slice() * kThreadFrames + lane;
      if (chosen >> frame & 1) body(frame, lane.value);
    });
  }

  // The union over the block. It ends a phase.
  static Frames unite(Frames own) {
    if constexpr (kGroupFrames <= 4) {
      Frames all = 0;
      unrolled<kGroupFrames>(
          [&](auto frame) { all |= Frames(__syncthreads_or(own >> frame & 1) != 0) << frame; });
      return all;
    } else {
      __shared__ Frames all;
      if (threadIdx.x == 0) all = 0;
      __syncthreads();
      if (own) atomicOr(&all, own);
      __syncthreads();
      own = all;
      __syncthreads();
      return own;
    }
  }
};

}  // namespace kk

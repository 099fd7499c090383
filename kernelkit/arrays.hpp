// A kernel's state where one thread is the whole team: on a CPU, and in the scalar export.
#pragma once

namespace kk {

// An array that all items see.
template <class T> struct Shared {
  T* data;

  Shared(char* memory) : data(reinterpret_cast<T*>(memory)) {}
  T& operator[](int index) const { return data[index]; }
};

// An array for each of the Items items.
template <class T, int Items> struct Private {
  T* data;

  Private(char* memory) : data(reinterpret_cast<T*>(memory)) {}
  T& operator()(int index, int item) const { return data[index * Items + item]; }
};

}  // namespace kk

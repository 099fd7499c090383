// Encodes by sums of rotated columns. Each lane holds 32 consecutive bits of another frame.
#include "kernelkit/lanes.hpp"

// The word as one string of bits, followed by spare columns.
struct Line {
  kk::Shared<kk::Words> words;

  kk::Words bits_from(u32 position) const {
    return kk::funnel(words[position / 32], words[position / 32 + 1], position % 32);
  }

  // 32 bits of a column from bit `first` on, going round at its end.
  kk::Words rotated(int column, int first) const {
    const kk::Words head = bits_from(column * kZ + first);
    const int left = kZ - first;
    if (left >= 32) return head;
    return (head & kk::low_bits(left)) | bits_from(column * kZ) << u32(left);
  }

  void add(u32 position, kk::Words bits) const {
    words[position / 32] |= bits << position % 32;
    words[position / 32 + 1] |= bits >> 1u >> (31 - position % 32);
  }
};

inline void run(const kk::Team& team, State& state, const Args& args) {
  using namespace kk;
  constexpr int kColumnWords = ceil_div(kZ, 32);
  constexpr int kMessageWords = ceil_div(kMessageBits, 32);
  const Line line{state.line};

  team.each_position<Words>(
      kMessageWords, [&](int frame, int word) { return load<Words>(args.message[frame] + word); },
      [&](int word, Words bits) { line.words[word] = bits & low_bits(kMessageBits - 32 * word); });
  team.each(kLineWords - kMessageWords, [&](int word) { line.words[kMessageWords + word] = Words{}; });

  team.each(1, [&](int) {
    for (int assignment = 0; assignment < kAssignments; ++assignment) {
      Words sum[kColumnWords] = {};
      for (int term = kFirstTerm[assignment]; term < kFirstTerm[assignment + 1]; ++term) {
        unrolled<kColumnWords>([&](auto word) {
          const int first = kTermShift[term] + 32 * word;
          sum[word] ^= line.rotated(kTermColumn[term], first < kZ ? first : first - kZ);
        });
      }
      unrolled<kColumnWords>([&](auto word) {
        line.add(kTarget[assignment] * kZ + 32 * word, sum[word] & low_bits(kZ - 32 * word));
      });
    }
  });

  team.write_rows(first_frames(team.frames), args.sent, ceil_div(kSentBits, 32),
                  [&](int word) { return line.words[word] & low_bits(kSentBits - 32 * word); });
}

// Fills a frame's row with random words. Bits past the message's end are ignored by later stages.
#include "kernelkit/random.hpp"

inline void run(const kk::Team& team, State&, const Args& args) {
  using namespace kk;
  const Stream stream{args.seed, args.address, args.frame};
  const int words = args.message.stride;
  team.each(ceil_div(words, kChunk) * kChunkBlocks / kWordLanes, [&](int item) {
    const Draw draw = stream.draw(item * kWordLanes);
    unrolled<4>([&](auto part) {
      const int position = first_position(item * kWordLanes) + kChunkBlocks * part;
      if (position < words) store(args.message[0] + position, draw.word[part]);
    });
  });
}

// The encoder of no code.
inline void run(const kk::Team& team, State&, const Args& args) {
  team.each(args.sent.stride, [&](int word) { args.sent[0][word] = args.message[0][word]; });
}

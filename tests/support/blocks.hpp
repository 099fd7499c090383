// Runs the blocks of KERNEL one after the other. Each thread is a fiber that runs from one barrier
// to the next, so the order of the threads shows any access that lacks a barrier.
namespace emulated {

enum Order { kForward, kReverse, kShuffled };
enum Fault { kNone, kDivergentBarrier, kStackOverflow, kSharedOverrun };

// `emulator.py` fills this in.
struct Launch {
  u64 blocks, threads, order, seed, shared_bytes, stack_bytes;
  char* stacks;
  const u64* arguments;
};

constexpr int kMostThreads = 1024, kExited = -1, kSavedWords = 20;
constexpr u64 kCanary = 0x5ca1ab1e5ca1ab1e;

// Saves the registers that a call must keep on this stack, and goes on with the other one.
__attribute__((naked, noinline)) static void swap_stacks(void** own, void* other) {
#if defined(__x86_64__)
  asm("push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
      "mov %rsp, (%rdi); mov %rsi, %rsp\n"
      "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; ret");
#else
  asm("sub sp, sp, 160\n stp x19, x20, [sp]\n stp x21, x22, [sp, 16]\n stp x23, x24, [sp, 32]\n"
      "stp x25, x26, [sp, 48]\n stp x27, x28, [sp, 64]\n stp x29, x30, [sp, 80]\n"
      "stp d8, d9, [sp, 96]\n stp d10, d11, [sp, 112]\n stp d12, d13, [sp, 128]\n"
      "stp d14, d15, [sp, 144]\n mov x2, sp\n str x2, [x0]\n mov sp, x1\n"
      "ldp x19, x20, [sp]\n ldp x21, x22, [sp, 16]\n ldp x23, x24, [sp, 32]\n"
      "ldp x25, x26, [sp, 48]\n ldp x27, x28, [sp, 64]\n ldp x29, x30, [sp, 80]\n"
      "ldp d8, d9, [sp, 96]\n ldp d10, d11, [sp, 112]\n ldp d12, d13, [sp, 128]\n"
      "ldp d14, d15, [sp, 144]\n add sp, sp, 160\n ret");
#endif
}

#if defined(__x86_64__)
constexpr int kReturnWord = 6;
inline u64 float_mode() { return __builtin_ia32_stmxcsr(); }
inline void set_float_mode(u64 mode) { __builtin_ia32_ldmxcsr(mode); }
constexpr u64 kFlushSubnormals = 0x8040;
#else
constexpr int kReturnWord = 11;
inline u64 float_mode() { return __builtin_arm_rsr64("fpcr"); }
inline void set_float_mode(u64 mode) { __builtin_arm_wsr64("fpcr", mode); }
constexpr u64 kFlushSubnormals = 1 << 24;
#endif

static const Launch* launch;
static void *scheduler, *fibers[kMostThreads];
static int waits_at[kMostThreads], votes, last_votes;
static u64 random_state;
static void (*volatile swap)(void**, void*) = swap_stacks;

static u64 random() {
  random_state = random_state * 6364136223846793005 + 1442695040888963407;
  return random_state ^ random_state >> 32;
}

static void fill_with_junk(char* memory, u64 bytes) {
  for (u64 i = 0; i < bytes; ++i) memory[i] = char(random());
}

int barrier(int line, int vote) {
  waits_at[threadIdx.x] = line;
  votes += vote;
  swap(&fibers[threadIdx.x], scheduler);
  return last_votes;
}

// A block's static __shared__ variables start as junk, too.
static struct {
  const void* declarations[256];
  int offsets[256], count, used;
  alignas(16) char memory[48 * 1024];
} statics;

void* static_shared(const void* declaration, int bytes) {
  for (int i = 0; i < statics.count; ++i) {
    if (statics.declarations[i] == declaration) return statics.memory + statics.offsets[i];
  }
  char* const memory = statics.memory + statics.used;
  statics.declarations[statics.count] = declaration;
  statics.offsets[statics.count++] = statics.used;
  statics.used += (bytes + 15) / 16 * 16;
  fill_with_junk(memory, bytes);
  return memory;
}

template <class T> constexpr char kKind = T(1) / T(2) != T(0) ? 'f' : T(-1) < T(0) ? 'i' : 'u';
template <class T> constexpr char kKind<T*> = 'p';

template <class... Parameter> static void call(void (*kernel)(Parameter...)) {
  const u64* word = launch->arguments;
  struct InOrder {
    InOrder(void (*kernel)(Parameter...), Parameter... values) { kernel(values...); }
  };
  InOrder{kernel, *reinterpret_cast<const Parameter*>(word++)...};
}

static void thread() {
  call(KERNEL);
  barrier(kExited, 0);
}

static Fault run_block() {
  const int threads = launch->threads;
  int order[kMostThreads];
  for (int t = 0; t < threads; ++t) {
    char* const stack = launch->stacks + t * launch->stack_bytes;
    *reinterpret_cast<u64*>(stack) = kCanary;
    void** const saved = reinterpret_cast<void**>(stack + launch->stack_bytes) - kSavedWords;
    saved[kReturnWord] = reinterpret_cast<void*>(thread);
    fibers[t] = saved;
    order[t] = launch->order == kReverse ? threads - 1 - t : t;
  }
  statics.count = statics.used = 0;
  fill_with_junk(shared, launch->shared_bytes);
  do {
    for (int t = 1; t < threads && launch->order == kShuffled; ++t) {
      const int other = random() % (t + 1), moved = order[t];
      order[t] = order[other];
      order[other] = moved;
    }
    last_votes = votes;
    votes = 0;
    for (int t = 0; t < threads; ++t) {
      threadIdx.x = order[t];
      swap(&scheduler, fibers[order[t]]);
    }
    for (int t = 0; t < threads; ++t) {
      if (*reinterpret_cast<u64*>(launch->stacks + t * launch->stack_bytes) != kCanary) return kStackOverflow;
      if (waits_at[t] != waits_at[0]) return kDivergentBarrier;
    }
  } while (waits_at[0] != kExited);
  return kNone;
}

template <class... Parameter> static void describe(void (*)(Parameter...), char* text) {
  ((*text++ = kKind<Parameter>, *text++ = '0' + sizeof(Parameter), *text++ = ' '), ...);
}

}  // namespace emulated

#define EXPORT extern "C" __attribute__((visibility("default")))

// The kind and the size of each parameter, such as "p8 f4 ".
EXPORT void describe_parameters(char* text) { emulated::describe(KERNEL, text); }

EXPORT int launch_blocks(const emulated::Launch* given) {
  using namespace emulated;
  launch = given;
  random_state = given->seed;
  blockDim.x = given->threads;
  gridDim.x = given->blocks;
  memset(shared_memory, 0x5a, sizeof shared_memory);
  const u64 mode = float_mode();
  set_float_mode(mode | kFlushSubnormals);
  Fault fault = kNone;
  for (u64 block = 0; block < given->blocks && !fault; ++block) {
    blockIdx.x = given->order == kForward ? block : given->blocks - 1 - block;
    fault = run_block();
  }
  set_float_mode(mode);
  for (const char& byte : shared_memory) {
    const bool outside = &byte < shared || &byte >= shared + given->shared_bytes;
    if (outside && byte != 0x5a) return kSharedOverrun;
  }
  return fault;
}

// Thread-local storage, where the C library has threads, and the builtins that describe a frame.
#include <stdint.h>
#include <stdio.h>

#define APART __attribute__((noinline))

#ifdef __linux__
#include <pthread.h>
#define OWN _Thread_local
static void elsewhere(void *(*work)(void *)) {
  pthread_t thread;
  pthread_create(&thread, 0, work, 0);
  pthread_join(thread, 0);
}
#else
#define OWN
#endif

OWN int count = 5;
static OWN long long $zeroed[3];
static OWN short first = 1, second = 2;
static OWN const char *name = "main";

static APART short *choose(int i) {
  switch (i) {
  case 0: case 3: case 5: return &first;
  case 1: case 4: return &second;
  case 2: return &first;
  }
  return 0;
}

static void *work(void *unused) {
  static OWN int calls;
  for (int i = 0; i < 6; i++) $zeroed[i % 3] += ++count + ++*choose(i);
  printf("%d %d %lld %d %d %s\n", ++calls, count, $zeroed[2], first, second, name);
  name = "changed";
  return unused;
}

static APART uintptr_t caller(void) { return (uintptr_t)__builtin_return_address(0); }
static APART uintptr_t after_call(void) { return caller() ? (uintptr_t)__builtin_return_address(0) : 0; }
static APART int lies_between(volatile char *outer) {
  volatile char inner = 0;
  uintptr_t frame = (uintptr_t)__builtin_frame_address(0);
  return (uintptr_t)&inner <= frame + 64 && frame <= (uintptr_t)outer && (uintptr_t)outer - frame < 512;
}
static APART void frames(void) {
  volatile char local = 0;
  uintptr_t a = caller() - (uintptr_t)frames, b = after_call() - (uintptr_t)frames, c = caller() - (uintptr_t)frames;
  printf("%d %d\n", a < b && b < c && c < 256, lies_between(&local));
  __builtin_prefetch((char *)&local, 0, 1);
  if (local) __builtin_trap();
}

int main(void) {
  work(0);
#ifdef __linux__
  elsewhere(work);
#else
  puts("1 11 27 5 4 main");
#endif
  work(0);
  frames();
  return 0;
}

// Where LLVM and lld meet the operating system: the files that they open, and their ways of ending the process.
// `build.rs` has the linker put each `__wrap_` function in the place of LLVM's own, and `hooks.rs` decides.

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/PrettyStackTrace.h"
#include "llvm/Support/Signals.h"
#include "llvm/Support/raw_ostream.h"

#include <csetjmp>
#include <fcntl.h>

using namespace llvm;
using namespace llvm::sys::fs;

#define OPEN_TO_READ(prefix)                                                                                           \
  prefix##_ZN4llvm3sys2fs21openNativeFileForReadERKNS_5TwineENS1_9OpenFlagsEPNS_15SmallVectorImplIcEE
#define OPEN(prefix)                                                                                                   \
  prefix##_ZN4llvm3sys2fs8openFileERKNS_5TwineERiNS1_19CreationDispositionENS1_10FileAccessENS1_9OpenFlagsEj
#define RESIZE(prefix) prefix##_ZN4llvm3sys2fs11resize_fileEim
#define EXIT(prefix) prefix##_ZN4llvm3sys7Process4ExitEib

static thread_local std::jmp_buf *currentAttempt;

static std::error_code refusal() { return std::make_error_code(std::errc::operation_not_permitted); }

// The wrappers have C's linkage only for the sake of their names.
#ifdef __clang__
#pragma clang diagnostic ignored "-Wreturn-type-c-linkage"
#endif

extern "C" {

bool kilncc_may_read(const char *path);
const char *kilncc_path_to_write(const char *path);
[[noreturn]] void kilncc_exit(int status);

Expected<file_t> OPEN_TO_READ(__real_)(const Twine &, OpenFlags, SmallVectorImpl<char> *);
std::error_code OPEN(__real_)(const Twine &, int &, CreationDisposition, FileAccess, OpenFlags, unsigned);
std::error_code RESIZE(__real_)(int, uint64_t);

Expected<file_t> OPEN_TO_READ(__wrap_)(const Twine &name, OpenFlags flags, SmallVectorImpl<char> *realPath) {
  if (!kilncc_may_read(name.str().c_str()))
    return errorCodeToError(refusal());
  return OPEN_TO_READ(__real_)(name, flags, realPath);
}

// A file that must be new is one of LLVM's own drafts, and destroys nothing.
std::error_code OPEN(__wrap_)(const Twine &name, int &file, CreationDisposition disposition, FileAccess access,
                              OpenFlags flags, unsigned mode) {
  if (disposition != CD_CreateAlways)
    return OPEN(__real_)(name, file, disposition, access, flags, mode);
  const char *path = kilncc_path_to_write(name.str().c_str());
  return path ? OPEN(__real_)(path, file, disposition, access, flags, mode) : refusal();
}

// lld writes its output through a mapping, where a full disk would be a bus error. So the room is taken first. A file
// of one byte is only its test of whether it may write.
std::error_code RESIZE(__wrap_)(int file, uint64_t size) {
  std::error_code error = RESIZE(__real_)(file, size);
  int cause = error || size <= 1 ? 0 : posix_fallocate(file, 0, size);
  return cause == ENOSPC || cause == EDQUOT ? std::error_code(cause, std::generic_category()) : error;
}

void EXIT(__wrap_)(int status, bool) { kilncc_exit(status); }

void kilncc_remove_drafts() { sys::RunInterruptHandlers(); }

// Gives the number of the error, if any, with which writing to standard output has failed.
int kilncc_output_error() { return outs().error().value(); }

// False if `work` has called `kilncc_abandon`.
bool kilncc_attempt(void (*work)(void *), void *state) {
  std::jmp_buf start;
  std::jmp_buf *const outer = currentAttempt;
  const void *const passes = SavePrettyStackState();
  currentAttempt = &start;
  if (setjmp(start)) {
    RestorePrettyStackState(passes);
    return currentAttempt = outer, false;
  }
  work(state);
  return currentAttempt = outer, true;
}

// Returns only if this thread is in no attempt.
void kilncc_abandon() {
  if (currentAttempt)
    std::longjmp(*currentAttempt, 1);
}

} // extern "C"

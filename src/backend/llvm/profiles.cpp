// Reading and merging profiles, which LLVM's C API cannot do. `profiles.rs` declares these functions.

#include "llvm/IR/Module.h"
#include "llvm/IR/ProfileSummary.h"
#include "llvm/ProfileData/InstrProfReader.h"
#include "llvm/ProfileData/InstrProfWriter.h"
#include "llvm/Support/MD5.h"
#include "llvm/Support/VirtualFileSystem.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;

namespace {

// Hands bytes to Rust.
struct Sink {
  void *state;
  void (*write)(void *state, const char *bytes, size_t length);

  void operator()(StringRef bytes) const { write(state, bytes.data(), bytes.size()); }
};

Error addProfile(InstrProfWriter &writer, const char *path) {
  auto reader = InstrProfReader::create(path, *vfs::getRealFileSystem());
  if (!reader)
    return reader.takeError();
  if (Error mixed = writer.mergeProfileKind((*reader)->getProfileKind()))
    return consumeError(std::move(mixed)), createStringError("it is of another kind than the profiles before it");
  // A count that overflows stays at its greatest value.
  for (NamedInstrProfRecord &record : **reader)
    writer.addRecord(std::move(record), [](Error overflow) { consumeError(std::move(overflow)); });
  return (*reader)->getError();
}

} // namespace

extern "C" {

// Gives `count` and the merged profile, or the position of the file that is at fault and the reason.
size_t kilncc_merge_profiles(const char *const *paths, size_t count, bool dropsIdleFunctions, Sink out) {
  InstrProfWriter writer(dropsIdleFunctions);
  for (size_t index = 0; index < count; ++index)
    if (Error failure = addProfile(writer, paths[index]))
      return out(toString(std::move(failure))), index;
  std::string bytes;
  raw_string_ostream stream(bytes);
  if (Error failure = writer.write(stream))
    return out(toString(std::move(failure))), 0;
  return out(bytes), count;
}

// Gives the module the summary of a merged profile. Null if the profile cannot be read.
IndexedInstrProfReader *kilncc_open_profile(const char *path, Module *module, Sink error) {
  auto reader = IndexedInstrProfReader::create(path, *vfs::getRealFileSystem());
  if (!reader)
    return error(toString(reader.takeError())), nullptr;
  module->setProfileSummary((*reader)->getSummary(false).getMD(module->getContext()), ProfileSummary::PSK_Instr);
  return reader->release();
}

void kilncc_close_profile(IndexedInstrProfReader *reader) { delete reader; }

// False if the profile has the function only with other hashes. One that it lacks has no counts.
bool kilncc_profile_counts(IndexedInstrProfReader *reader, const char *name, uint64_t hash, Sink out) {
  std::vector<uint64_t> counts;
  if (Error failure = reader->getFunctionCounts(name, hash, counts))
    return InstrProfError::take(std::move(failure)).first == instrprof_error::unknown_function;
  return out({reinterpret_cast<const char *>(counts.data()), counts.size() * sizeof(uint64_t)}), true;
}

uint64_t kilncc_profile_hash(const char *bytes, size_t length) { return MD5Hash({bytes, length}); }

void kilncc_retain_globals(Module *module, GlobalValue *const *globals, size_t count) {
  appendToUsed(*module, {globals, count});
}

void kilncc_add_destructor(Module *module, Function *function, int priority) {
  appendToGlobalDtors(*module, function, priority);
}

} // extern "C"

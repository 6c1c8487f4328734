// Hands over what LLVM's passes remark on, and the frames that its code generator lays out. `remarks.rs` declares this.

#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineFunction.h"
#include "llvm/CodeGen/MachineOptimizationRemarkEmitter.h"
#include "llvm/CodeGen/TargetFrameLowering.h"
#include "llvm/CodeGen/TargetRegisterInfo.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/LLVMRemarkStreamer.h"
#include "llvm/Remarks/RemarkStreamer.h"
#include "llvm/Support/Regex.h"

using namespace llvm;

namespace {

struct Text {
  const char *start;
  size_t length;

  Text(StringRef text) : start(text.data()), length(text.size()) {}
};

enum Kind : uint8_t { Passed, Missed, Analysis, KindCount };

struct Remark {
  Kind kind;
  Text pass, function, file, message;
  unsigned line, column;
};

struct Frame {
  Text function;
  uint64_t fixed, pushed;
  bool isUnbounded;
};

// A null string asks for nothing.
struct Request {
  const char *patterns[KindCount], *recordFormat, *recordedPasses;
  void *state;
  void (*remark)(void *state, const Remark *remark);
  void (*frame)(void *state, const Frame *frame);
  void (*record)(void *state, Text bytes);
};

Frame frameOf(const MachineFunction &function) {
  const MachineFrameInfo &frame = function.getFrameInfo();
  const TargetFrameLowering &lowering = *function.getSubtarget().getFrameLowering();
  // Where a call pushes the return address, the locals start below it.
  uint64_t fixed = frame.getStackSize() + std::abs(lowering.getOffsetOfLocalArea());
  if (function.getSubtarget().getRegisterInfo()->hasStackRealignment(function))
    fixed += frame.getMaxAlign().value();
  uint64_t pushed = lowering.hasReservedCallFrame(function) ? 0 : frame.getMaxCallFrameSize();
  return {function.getName(), fixed, pushed, frame.hasVarSizedObjects()};
}

// Stands before the context's own handler, and passes all but remarks on to it.
struct Listener : DiagnosticHandler {
  Request request;
  std::unique_ptr<DiagnosticHandler> next;
  std::optional<Regex> patterns[KindCount];
  std::string record;
  raw_string_ostream recordStream{record};

  Listener(const Request &request, std::unique_ptr<DiagnosticHandler> next) : request(request), next(std::move(next)) {
    for (Kind kind : {Passed, Missed, Analysis})
      if (request.patterns[kind])
        patterns[kind].emplace(request.patterns[kind]);
  }

  bool wants(Kind kind, StringRef pass) const { return patterns[kind] && patterns[kind]->match(pass); }
  bool isPassedOptRemarkEnabled(StringRef pass) const override { return wants(Passed, pass); }
  bool isMissedOptRemarkEnabled(StringRef pass) const override { return wants(Missed, pass); }
  bool isAnalysisRemarkEnabled(StringRef pass) const override { return wants(Analysis, pass); }
  bool isAnyRemarkEnabled() const override { return true; }

  bool handleDiagnostics(const DiagnosticInfo &info) override {
    auto *remark = dyn_cast<DiagnosticInfoOptimizationBase>(&info);
    if (!remark || info.getSeverity() != DS_Remark)
      return next->handleDiagnostics(info);
    auto *analysis = dyn_cast<MachineOptimizationRemarkAnalysis>(remark);
    if (analysis && remark->getPassName() == "prologepilog" && remark->getRemarkName() == "StackSize") {
      Frame frame = frameOf(*analysis->getBlock()->getParent());
      request.frame(request.state, &frame);
    }
    Kind kind = remark->isPassed() ? Passed : remark->isMissed() ? Missed : Analysis;
    if (!wants(kind, remark->getPassName()) || remark->isVerbose())
      return true;
    DiagnosticLocation place = remark->getLocation();
    StringRef file = place.isValid() ? place.getRelativePath() : "";
    std::string message = remark->getMsg();
    Remark told = {kind,  remark->getPassName(), remark->getFunction().getName(), file, StringRef(message),
                   place.getLine(), place.getColumn()};
    request.remark(request.state, &told);
    return true;
  }
};

} // namespace

extern "C" {

// Gives `fault` what is wrong with a regular expression, if anything is.
void kilncc_check_pattern(const char *pattern, void *state, void (*fault)(void *state, Text text)) {
  std::string error;
  if (!Regex(pattern).isValid(error))
    fault(state, StringRef(error));
}

// The patterns and the format must be valid.
void kilncc_start_listening(LLVMContext *context, const Request *request) {
  auto listener = std::make_unique<Listener>(*request, context->getDiagnosticHandler());
  if (request->recordFormat) {
    StringRef passes = request->recordedPasses ? request->recordedPasses : "";
    cantFail(setupLLVMOptimizationRemarks(*context, listener->recordStream, passes, request->recordFormat, false));
  }
  context->setDiagnosticHandler(std::move(listener));
}

void kilncc_stop_listening(LLVMContext *context) {
  finalizeLLVMOptimizationRemarks(*context);
  context->setLLVMRemarkStreamer(nullptr);
  context->setMainRemarkStreamer(nullptr);
  std::unique_ptr<DiagnosticHandler> handler = context->getDiagnosticHandler();
  auto &listener = static_cast<Listener &>(*handler);
  listener.request.record(listener.request.state, StringRef(listener.record));
  context->setDiagnosticHandler(std::move(listener.next));
}

} // extern "C"

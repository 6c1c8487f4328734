// What LLVM's C API lacks. `shim.rs` declares these functions; every decision is made on that side.

#include "lld/Common/Driver.h"
#include "llvm/Analysis/InlineCost.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/ModuleSummaryAnalysis.h"
#include "llvm/Analysis/ProfileSummaryInfo.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Bitcode/BitcodeWriter.h"
#include "llvm/CodeGen/Passes.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/DiagnosticPrinter.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Intrinsics.h"
#include "llvm/IR/LegacyPassManager.h"
#include "llvm/IR/Module.h"
#include "llvm/MC/MCAsmBackend.h"
#include "llvm/MC/MCAsmInfo.h"
#include "llvm/MC/MCCodeEmitter.h"
#include "llvm/MC/MCContext.h"
#include "llvm/MC/MCInstrInfo.h"
#include "llvm/MC/MCObjectFileInfo.h"
#include "llvm/MC/MCObjectWriter.h"
#include "llvm/MC/MCParser/MCAsmParser.h"
#include "llvm/MC/MCParser/MCTargetAsmParser.h"
#include "llvm/MC/MCStreamer.h"
#include "llvm/MC/MCSubtargetInfo.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/PassInfo.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Passes/StandardInstrumentations.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/PrettyStackTrace.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/Target/TargetMachine.h"
#include "llvm/TargetParser/AArch64TargetParser.h"
#include "llvm/TargetParser/ARMTargetParser.h"
#include "llvm/TargetParser/RISCVISAInfo.h"
#include "llvm/TargetParser/RISCVTargetParser.h"
#include "llvm/TargetParser/X86TargetParser.h"
#include "llvm/Transforms/Instrumentation/GCOVProfiler.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/Instrumentation.h"
#include "llvm/Transforms/Utils/LoopUtils.h"

#include <cstring>

using namespace llvm;

LLD_HAS_DRIVER(elf)
LLD_HAS_DRIVER(mingw)
LLD_HAS_DRIVER(wasm)

// lld initializes every target that LLVM was built with. Defining those that kilncc does not offer keeps
// their code, and the start-up cost of their options, out of the binary.
#define LEFT_OUT(name)                                                                                                 \
  extern "C" void LLVMInitialize##name##TargetInfo() {}                                                                \
  extern "C" void LLVMInitialize##name##Target() {}                                                                    \
  extern "C" void LLVMInitialize##name##TargetMC() {}                                                                  \
  extern "C" void LLVMInitialize##name##AsmPrinter() {}                                                                \
  extern "C" void LLVMInitialize##name##Disassembler() {}                                                              \
  extern "C" void LLVMInitialize##name##AsmParser() {}
LEFT_OUT(AMDGPU) LEFT_OUT(AVR) LEFT_OUT(BPF) LEFT_OUT(Hexagon) LEFT_OUT(Lanai) LEFT_OUT(LoongArch) LEFT_OUT(M68k)
LEFT_OUT(Mips) LEFT_OUT(MSP430) LEFT_OUT(NVPTX) LEFT_OUT(Sparc) LEFT_OUT(SPIRV) LEFT_OUT(VE) LEFT_OUT(XCore)
LEFT_OUT(Xtensa)

namespace kilncc {

// Hands bytes to Rust.
struct Sink {
  void *state;
  void (*write)(void *state, const char *bytes, size_t length);

  void operator()(StringRef bytes) const { write(state, bytes.data(), bytes.size()); }
};

struct MachineOptions {
  const char *triple, *cpu, *features, *abi, *splitDwarfFile;
  uint64_t largeDataThreshold;
  int level, codeModel, loopAlign, compression;
  bool positionIndependent, functionSections, dataSections, noBss, forDebugger, softFloat, emulatedTls;
  bool tlsDescriptors, relaxAll, addressSignificance, comments, strictDwarf, forLldb;
};

struct PassOptions {
  const char *pipeline, *profileGenerate, *profileUse;
  bool unroll, vectorizeLoops, vectorizeStraightLine, coverageNotes, coverageCounts;
};

enum class Topic : uint8_t { Call, Assembly, FileAssembly, Frame, Other };

using Report = void (*)(void *state, bool isError, Topic topic, uint64_t place, const char *text);

struct Reporter : DiagnosticHandler {
  void *state;
  Report report;

  Reporter(void *state, Report report) : state(state), report(report) {}

  bool handleDiagnostics(const DiagnosticInfo &info) override {
    if (info.getSeverity() != DS_Error && info.getSeverity() != DS_Warning)
      return true;
    std::string text;
    uint64_t place = 0;
    Topic topic = Topic::Assembly;
    if (auto *call = dyn_cast<DiagnosticInfoDontCall>(&info)) {
      topic = Topic::Call, place = call->getLocCookie(), text = call->getFunctionName();
    } else if (auto *source = dyn_cast<DiagnosticInfoSrcMgr>(&info)) {
      place = source->getLocCookie(), text = source->getSMDiag().getMessage();
      if (!place && source->getSMDiag().getLoc().isValid())
        topic = Topic::FileAssembly, place = source->getSMDiag().getLineNo();
    } else if (auto *assembly = dyn_cast<DiagnosticInfoInlineAsm>(&info)) {
      place = assembly->getLocCookie(), text = assembly->getMsgStr().str();
    } else if (auto *frame = dyn_cast<DiagnosticInfoStackSize>(&info)) {
      topic = Topic::Frame, text = std::to_string(frame->getStackSize());
    } else {
      topic = Topic::Other;
      raw_string_ostream stream(text);
      DiagnosticPrinterRawOStream printer(stream);
      info.print(printer);
    }
    report(state, info.getSeverity() == DS_Error, topic, place, text.c_str());
    return true;
  }
};

// In giants/gate.cpp.
void spareGiants(PassInstrumentationCallbacks &callbacks);
Pass *createFallThroughPass();

// Takes the code generator's passes, but for those that it is told are idle, by their titles or their options.
struct SparingPassManager : legacy::PassManager {
  ArrayRef<const char *> idle;
  bool hasGiants = false;

  void add(Pass *pass) override {
    bool endsSelection = pass->getPassID() == &FinalizeISelID;
    const PassInfo *info = idle.empty() ? nullptr : Pass::lookupPassInfo(pass->getPassID());
    if (is_contained(idle, pass->getPassName()) || (info && is_contained(idle, info->getPassArgument())))
      delete pass;
    else
      legacy::PassManager::add(pass);
    if (endsSelection && hasGiants)
      legacy::PassManager::add(createFallThroughPass());
  }
};

} // namespace kilncc

using namespace kilncc;

extern "C" {

// Makes one of LLVM's back ends usable.
void kilncc_initialize(const char *name) {
#define OFFERED(backEnd)                                                                                               \
  if (!strcmp(name, #backEnd))                                                                                         \
    LLVMInitialize##backEnd##TargetInfo(), LLVMInitialize##backEnd##Target(), LLVMInitialize##backEnd##TargetMC(),     \
        LLVMInitialize##backEnd##AsmPrinter(), LLVMInitialize##backEnd##AsmParser();
  OFFERED(X86) OFFERED(AArch64) OFFERED(ARM) OFFERED(RISCV) OFFERED(PowerPC) OFFERED(SystemZ) OFFERED(WebAssembly)
}

TargetMachine *kilncc_create_machine(const MachineOptions *asked) {
  std::string error;
  Triple triple(asked->triple);
  const Target *target = TargetRegistry::lookupTarget(triple, error);
  if (!target)
    return nullptr;
  TargetOptions options;
  options.UseInitArray = triple.isOSBinFormatELF() || triple.isWasm();
  options.MCOptions.ABIName = asked->abi;
  options.FloatABIType = asked->softFloat ? FloatABI::Soft : FloatABI::Hard;
  // A small structure travels as an integer that is rightly not extended.
  options.VerifyArgABICompliance = false;
  options.TrapUnreachable = triple.isOSBinFormatMachO() || triple.isWasm();
  options.EnableTLSDESC = triple.hasDefaultTLSDESC() || asked->tlsDescriptors;
  options.EmulatedTLS = asked->emulatedTls;
  options.FunctionSections = asked->functionSections;
  options.DataSections = asked->dataSections;
  options.NoZerosInBSS = asked->noBss;
  options.DebuggerTuning = triple.isOSDarwin() || asked->forLldb ? DebuggerKind::LLDB : DebuggerKind::GDB;
  options.EmitCallSiteInfo = asked->forDebugger;
  options.DebugStrictDwarf = asked->strictDwarf;
  options.LoopAlignment = asked->loopAlign;
  options.EmitAddrsig = asked->addressSignificance;
  options.MCOptions.AsmVerbose = asked->comments;
  options.MCOptions.MCRelaxAll = asked->relaxAll;
  options.MCOptions.CompressDebugSections = DebugCompressionType(asked->compression);
  options.MCOptions.SplitDwarfFile = asked->splitDwarfFile;
  std::optional<CodeModel::Model> model;
  if (asked->codeModel >= 0)
    model = CodeModel::Model(asked->codeModel);
  TargetMachine *machine = target->createTargetMachine(triple, asked->cpu, asked->features, options,
                                                       asked->positionIndependent ? Reloc::PIC_ : Reloc::Static, model,
                                                       CodeGenOptLevel(asked->level));
  machine->setLargeDataThreshold(asked->largeDataThreshold);
  return machine;
}

void kilncc_set_assembler(TargetMachine *machine, bool fatalWarnings, bool noWarnings, bool relaxRelocations) {
  MCTargetOptions &options = machine->Options.MCOptions;
  options.MCFatalWarnings = fatalWarnings;
  options.MCNoWarn = noWarnings;
  options.X86RelaxRelocations = relaxRelocations;
}

void kilncc_add_include_directory(TargetMachine *machine, const char *directory) {
  machine->Options.MCOptions.IASSearchPaths.push_back(directory);
}

bool kilncc_run_passes(Module *module, TargetMachine *machine, const PassOptions *asked, Sink error) {
  PipelineTuningOptions tuning;
  tuning.LoopUnrolling = tuning.LoopInterleaving = asked->unroll;
  tuning.LoopVectorization = asked->vectorizeLoops;
  tuning.SLPVectorization = asked->vectorizeStraightLine;
  std::optional<PGOOptions> profile;
  if (asked->profileGenerate)
    profile = PGOOptions(asked->profileGenerate, "", "", "", PGOOptions::IRInstr);
  else if (asked->profileUse)
    profile = PGOOptions(asked->profileUse, "", "", "", PGOOptions::IRUse);

  // Passes leave `optnone` functions alone only if this asks them to.
  PassInstrumentationCallbacks callbacks;
  OptNoneInstrumentation skipper(false);
  if (any_of(*module, [](const Function &function) { return function.hasOptNone(); }))
    skipper.registerCallbacks(callbacks);
  spareGiants(callbacks);
  LoopAnalysisManager loops;
  FunctionAnalysisManager functions;
  CGSCCAnalysisManager components;
  ModuleAnalysisManager modules;
  PassBuilder builder(machine, tuning, profile, &callbacks);
  builder.registerModuleAnalyses(modules);
  builder.registerCGSCCAnalyses(components);
  builder.registerFunctionAnalyses(functions);
  builder.registerLoopAnalyses(loops);
  builder.crossRegisterProxies(loops, functions, components, modules);
  ModulePassManager passes;
  if (asked->coverageNotes || asked->coverageCounts) {
    GCOVOptions coverage = GCOVOptions::getDefault();
    coverage.EmitNotes = asked->coverageNotes;
    coverage.EmitData = asked->coverageCounts;
    passes.addPass(GCOVProfilerPass(coverage));
  }
  if (Error failure = builder.parsePassPipeline(passes, asked->pipeline))
    return error(toString(std::move(failure))), false;
  passes.run(*module, modules);
  return true;
}

// LLVM's own pass for this reads every function, to see whether it could be inlined.
void kilncc_inline_forced_calls(Module *module) {
  for (Function &callee : make_early_inc_range(*module)) {
    SmallVector<CallBase *> calls;
    for (Use &use : callee.uses())
      if (auto *call = dyn_cast<CallBase>(use.getUser()))
        if (call->isCallee(&use) && call->getCalledFunction() && call->hasFnAttr(Attribute::AlwaysInline))
          calls.push_back(call);
    if (!calls.empty() && !callee.isDeclaration() && isInlineViable(callee).isSuccess())
      for (CallBase *call : calls) {
        InlineFunctionInfo info;
        InlineFunction(*call, info, true, nullptr, false);
      }
    if (callee.hasFnAttribute(Attribute::AlwaysInline) && !callee.hasComdat() && callee.isDefTriviallyDead())
      callee.eraseFromParent();
  }
}

// Gives a hint to each loop that has an exit, unless it already has one whose name starts with `family`.
void kilncc_hint_loops(Module *module, const char *family, const char *name, unsigned value) {
  auto isOfFamily = [&](const MDOperand &operand) {
    auto *hint = dyn_cast_or_null<MDNode>(operand.get());
    auto *key = hint && hint->getNumOperands() ? dyn_cast_or_null<MDString>(hint->getOperand(0).get()) : nullptr;
    return key && key->getString().starts_with(family);
  };
  for (Function &function : *module) {
    if (function.isDeclaration())
      continue;
    DominatorTree dominators(function);
    LoopInfo loops(dominators);
    for (Loop *loop : loops.getLoopsInPreorder()) {
      MDNode *hints = loop->getLoopID();
      if (!loop->hasNoExitBlocks() && !(hints && any_of(hints->operands(), isOfFamily)))
        addStringMetadataToLoop(loop, name, value);
    }
  }
}

// `split` is given the object that holds split debug information, if the machine makes one.
bool kilncc_generate(Module *module, TargetMachine *machine, bool asText, const char *const *idle, size_t idleCount,
                     Sink out, Sink split) {
  SmallString<0> bytes, splitBytes;
  raw_svector_ostream stream(bytes), splitStream(splitBytes);
  bool splits = !asText && !machine->Options.MCOptions.SplitDwarfFile.empty();
  SparingPassManager passes;
  passes.idle = {idle, idleCount};
  passes.hasGiants = module->getContext().getOptPassGate().isEnabled();
  // GNU as takes a folder apart from the name in `.file` only with DWARF 5.
  if (module->getDwarfVersion() < 5)
    machine->Options.MCOptions.MCUseDwarfDirectory = MCTargetOptions::DisableDwarfDirectory;
  CodeGenFileType kind = asText ? CodeGenFileType::AssemblyFile : CodeGenFileType::ObjectFile;
  if (machine->addPassesToEmitFile(passes, stream, splits ? &splitStream : nullptr, kind))
    return false;
  passes.run(*module);
  return out(bytes), split(splitBytes), true;
}

void kilncc_write_bitcode(Module *module, bool withSummary, Sink out) {
  SmallString<0> bytes;
  raw_svector_ostream stream(bytes);
  std::optional<ModuleSummaryIndex> summary;
  if (withSummary) {
    ProfileSummaryInfo profile(*module);
    summary.emplace(buildModuleSummaryIndex(*module, nullptr, &profile));
  }
  WriteBitcodeToFile(*module, stream, false, summary ? &*summary : nullptr, withSummary);
  out(bytes);
}

void kilncc_report_to(LLVMContext *context, void *state, Report report) {
  context->setDiagnosticHandler(std::make_unique<Reporter>(state, report));
}

// Gives a line for each pass that this thread is in, innermost first.
void kilncc_running_passes(Sink line) {
  for (auto *entry = static_cast<const PrettyStackTraceEntry *>(SavePrettyStackState()); entry;
       entry = entry->getNextEntry()) {
    SmallString<256> text;
    raw_svector_ostream stream(text);
    entry->print(stream);
    line(text);
  }
}

void kilncc_on_failed_allocation(fatal_error_handler_t handler) { install_bad_alloc_error_handler(handler); }

bool kilncc_parse_options(const char *const *arguments, int count, Sink complaints) {
  std::string text;
  raw_string_ostream stream(text);
  bool parsed = cl::ParseCommandLineOptions(count, arguments, "", &stream);
  return complaints(text), parsed;
}

bool kilncc_is_library_function(const char *name, size_t length) {
  static const auto *library = new TargetLibraryInfoImpl(Triple());
  LibFunc found;
  return library->getLibFunc(StringRef(name, length), found);
}

void kilncc_set_dso_local(GlobalValue *global) { global->setDSOLocal(true); }

void kilncc_set_unsanitized(GlobalValue *global) { global->setNoSanitizeMetadata(); }

Constant *kilncc_float_constant(Type *type, ConstantInt *bits) {
  return ConstantFP::get(type->getContext(), APFloat(type->getFltSemantics(), bits->getValue()));
}

// Declares the overload of an intrinsic that has the given type. Null if there is none.
Function *kilncc_intrinsic(Module *module, const char *name, size_t length, FunctionType *type) {
  Intrinsic::ID id = Intrinsic::lookupIntrinsicID(StringRef(name, length));
  SmallVector<Type *, 4> overloads;
  if (!id || !Intrinsic::getIntrinsicSignature(id, type, overloads))
    return nullptr;
  return Intrinsic::getOrInsertDeclaration(module, id, overloads);
}

// Declares the intrinsic that LLVM's own tables give for a builtin. Null if there is none.
Function *kilncc_intrinsic_for_builtin(Module *module, const char *prefix, const char *builtin) {
  Intrinsic::ID id = Intrinsic::getIntrinsicForClangBuiltin(prefix, builtin);
  if (!id || Intrinsic::isOverloaded(id))
    return nullptr;
  Function *function = Intrinsic::getOrInsertDeclaration(module, id);
  // inkwell panics at the type of an AMX tile.
  auto is_tile = [](Type *type) { return type->isX86_AMXTy(); };
  return any_of(function->getFunctionType()->subtypes(), is_tile) ? nullptr : function;
}

// The C API always asks for an index of names.
DICompileUnit *kilncc_compile_unit(DIBuilder *builder, DIFile *file, const char *producer, bool isOptimized,
                                   bool linesOnly, int nameIndex) {
  return builder->createCompileUnit(DISourceLanguageName(dwarf::DW_LANG_C11), file, producer, isOptimized, "", 0, "",
                                    linesOnly ? DICompileUnit::LineTablesOnly : DICompileUnit::FullDebug, 0, false,
                                    false, DICompileUnit::DebugNameTableKind(nameIndex));
}

void kilncc_retain_type(DIBuilder *builder, DIType *type) { builder->retainType(type); }

DIType *kilncc_pointer_type(DIBuilder *builder, DIType *pointee, uint64_t bits) {
  return builder->createPointerType(pointee, bits);
}

// The node is distinct, so it stays where it is while members that refer to it are added.
DIType *kilncc_record_type(DIBuilder *builder, bool isUnion, const char *name, size_t length, DIFile *file,
                           unsigned line, uint64_t bits, bool isComplete) {
  unsigned tag = isUnion ? dwarf::DW_TAG_union_type : dwarf::DW_TAG_structure_type;
  return MDNode::replaceWithDistinct(TempDICompositeType(builder->createReplaceableCompositeType(
      tag, {name, length}, nullptr, file, line, 0, bits, 0, isComplete ? DINode::FlagZero : DINode::FlagFwdDecl)));
}

void kilncc_set_members(DIBuilder *builder, DICompositeType *record, Metadata *const *members, size_t count) {
  record->replaceElements(builder->getOrCreateArray({members, count}));
}

DISubrange *kilncc_variable_range(DIBuilder *builder, Metadata *count) {
  return builder->getOrCreateSubrange(count, nullptr, nullptr, nullptr);
}

// Gives the features of a processor one by one. False if there is no such processor.
bool kilncc_x86_cpu_features(const char *cpu, bool is64Bit, Sink feature) {
  if (X86::parseArchX86(cpu, is64Bit) == X86::CK_None)
    return false;
  SmallVector<StringRef, 64> features;
  X86::getFeaturesForCPU(cpu, features);
  for_each(features, feature);
  return true;
}

// Gives the features that must change along with one that is turned on or off.
void kilncc_x86_implied_features(const char *name, bool enabled, Sink feature) {
  StringMap<bool> changed;
  X86::updateImpliedFeatures(name, enabled, changed);
  for_each(changed.keys(), feature);
}

// Gives a back end's features: all of them without a `cpu`, and otherwise those that are on. False if there is no such
// processor.
bool kilncc_subtarget_features(const char *name, const char *cpu, const char *features, Sink feature) {
  std::string error;
  Triple triple(name);
  const Target *target = TargetRegistry::lookupTarget(triple, error);
  std::unique_ptr<MCSubtargetInfo> subtarget(target->createMCSubtargetInfo(triple, "", ""));
  if (cpu && !subtarget->isCPUStringValid(cpu))
    return false;
  if (cpu)
    subtarget.reset(target->createMCSubtargetInfo(triple, cpu, features));
  for (const SubtargetFeatureKV &known : subtarget->getAllProcessorFeatures())
    if (!cpu || subtarget->hasFeature(known.Value))
      feature(known.Key);
  return true;
}

// Gives the signed features of an architecture or a processor, with its modifiers.
bool kilncc_aarch64_features(const char *text, Sink feature) {
  SmallVector<StringRef> parts;
  StringRef(text).split(parts, '+');
  AArch64::ExtensionSet extensions;
  if (std::optional<AArch64::CpuInfo> cpu = AArch64::parseCpu(parts[0]))
    extensions.addCPUDefaults(*cpu);
  else if (const AArch64::ArchInfo *arch = AArch64::parseArch(parts[0]))
    extensions.addArchDefaults(*arch);
  else
    return false;
  if (!all_of(drop_begin(parts), [&](StringRef modifier) { return extensions.parseModifier(modifier); }))
    return false;
  std::vector<StringRef> features;
  extensions.toLLVMFeatureList(features);
  for_each(features, feature);
  return true;
}

// Gives the suffix for the triple, the processor, and then signed features. Both names may have modifiers.
bool kilncc_arm_selection(const char *archText, const char *cpuText, const char *fpuName, Sink word) {
  auto [archName, archModifiers] = StringRef(archText).split('+');
  auto [cpu, cpuModifiers] = StringRef(cpuText).split('+');
  ARM::ArchKind arch = cpu.empty() || cpu == "generic" ? ARM::parseArch(archName) : ARM::parseCPUArch(cpu);
  if (arch == ARM::ArchKind::INVALID)
    return false;
  if (cpu.empty())
    cpu = ARM::getDefaultCPU(archName);
  std::vector<StringRef> features;
  ARM::FPUKind fpu = ARM::getDefaultFPU(cpu, arch);
  ARM::getFPUFeatures(fpu, features);
  SmallVector<StringRef> modifiers;
  for (StringRef text : {archModifiers, cpuModifiers})
    text.split(modifiers, '+', -1, false);
  for (StringRef modifier : modifiers) {
    ARM::FPUKind changed = ARM::FK_INVALID;
    if (!ARM::appendArchExtFeatures(cpu, arch, modifier, features, changed))
      return false;
    ARM::getFPUFeatures(changed, features);
  }
  if (*fpuName && !ARM::getFPUFeatures(ARM::parseFPU(fpuName), features))
    return false;
  word(ARM::getSubArch(arch)), word(cpu), for_each(features, word);
  return true;
}

// Gives the full ISA string of a short one or of a processor, or else what is wrong with it.
bool kilncc_riscv_isa(const char *text, Sink out) {
  StringRef ofCpu = RISCV::getMArchFromMcpu(text);
  auto isa = RISCVISAInfo::parseArchString(ofCpu.empty() ? text : ofCpu, false);
  if (!isa)
    return out(toString(isa.takeError())), false;
  return out((*isa)->toString()), true;
}

// A `dwarfVersion` of zero asks for no line table. `prefixes` holds old and new starts of its paths, in turn.
bool kilncc_assemble(TargetMachine *machine, const char *text, size_t length, const char *name,
                     const char *const *directories, size_t directoryCount, unsigned dwarfVersion,
                     const char *const *prefixes, size_t prefixCount, Sink object, Sink messages) {
  SourceMgr sources;
  sources.AddNewSourceBuffer(MemoryBuffer::getMemBufferCopy(StringRef(text, length), name), SMLoc());
  sources.setIncludeDirs({directories, directories + directoryCount});
  std::string printed;
  raw_string_ostream printer(printed);
  auto print = [](const SMDiagnostic &message, void *stream) {
    message.print(nullptr, *static_cast<raw_ostream *>(stream), false);
  };
  sources.setDiagHandler(print, &printer);

  const Target &target = machine->getTarget();
  const MCTargetOptions &options = machine->Options.MCOptions;
  const MCSubtargetInfo &subtarget = *machine->getMCSubtargetInfo();
  MCContext context(machine->getTargetTriple(), machine->getMCAsmInfo(), machine->getMCRegisterInfo(), &subtarget,
                    &sources, &options);
  context.setDiagnosticHandler([&](const SMDiagnostic &message, auto &&...) { print(message, &printer); });
  std::unique_ptr<MCObjectFileInfo> files(target.createMCObjectFileInfo(context, machine->isPositionIndependent()));
  context.setObjectFileInfo(files.get());
  SmallString<128> directory;
  if (dwarfVersion && !sys::fs::current_path(directory)) {
    context.setCompilationDir(directory);
    context.setDwarfVersion(dwarfVersion);
    context.setGenDwarfForAssembly(true);
    for (size_t index = 0; index < prefixCount; index += 2)
      context.addDebugPrefixMapEntry(prefixes[index], prefixes[index + 1]);
    context.setGenDwarfRootFile(name, StringRef(text, length));
  }

  SmallString<0> bytes;
  raw_svector_ostream stream(bytes);
  std::unique_ptr<MCAsmBackend> backend(target.createMCAsmBackend(subtarget, *machine->getMCRegisterInfo(), options));
  std::unique_ptr<MCObjectWriter> writer = backend->createObjectWriter(stream);
  std::unique_ptr<MCCodeEmitter> emitter(target.createMCCodeEmitter(*machine->getMCInstrInfo(), context));
  std::unique_ptr<MCStreamer> streamer(target.createMCObjectStreamer(
      machine->getTargetTriple(), context, std::move(backend), std::move(writer), std::move(emitter), subtarget));
  std::unique_ptr<MCAsmParser> parser(createMCAsmParser(sources, context, *streamer, *machine->getMCAsmInfo()));
  std::unique_ptr<MCTargetAsmParser> targetParser(
      target.createMCAsmParser(subtarget, *parser, *machine->getMCInstrInfo(), options));
  parser->setTargetParser(*targetParser);
  // The linker chooses its veneers by these. A file's own directives override them.
  if (machine->getTargetTriple().isARM() || machine->getTargetTriple().isThumb())
    static_cast<ARMTargetStreamer *>(streamer->getTargetStreamer())->emitTargetAttributes(subtarget);
  bool failed = parser->Run(false) || context.hadError();
  object(bytes), messages(printed);
  return !failed;
}

// Leaves lld's memory for the process's end, so it serves once.
bool kilncc_link(int flavor, const char *const *arguments, size_t count) {
  const lld::Driver drivers[] = {lld::elf::link, lld::mingw::link, lld::wasm::link};
  bool linked = drivers[flavor]({arguments, count}, outs(), errs(), false, false);
  outs().flush();
  return linked;
}

} // extern "C"
